// The counts that are too large for a tag, in a hash table by their codes. Unlike Abseil's tables,
// this one reports a lack of memory.

#ifndef WORMHASH_SRC_KINDS_COUNTING_LARGE_COUNTS_H_
#define WORMHASH_SRC_KINDS_COUNTING_LARGE_COUNTS_H_

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "absl/types/span.h"

namespace wormhash::internal::counting {

class LargeCounts {
 public:
  struct __attribute__((packed, aligned(4))) Slot {
    uint64_t code;
    uint32_t repeats;  // This is the count less one, and 0 in a free slot.
  };

  uint64_t size() const { return size_; }
  absl::Span<const Slot> slots() const { return {data(), capacity_}; }

  // These three take a code that is in the table.
  Slot& At(uint64_t code) const { return data()[PlaceOf(code)]; }
  void Prefetch(uint64_t code) const { __builtin_prefetch(data() + HomeOf(code)); }
  void Remove(uint64_t code);

  // Takes a code that is not in the table.
  absl::Status Add(uint64_t code, uint32_t repeats);

  absl::StatusOr<LargeCounts> Clone() const;

 private:
  Slot* data() const { return reinterpret_cast<Slot*>(words_.get()); }
  uint64_t HomeOf(uint64_t code) const;
  uint64_t After(uint64_t place) const { return place + 1 == capacity_ ? 0 : place + 1; }
  // Returns the code's place, or else the free place where it would go.
  uint64_t PlaceOf(uint64_t code) const;
  absl::Status Resize(uint64_t capacity);

  std::shared_ptr<uint64_t> words_;
  uint64_t capacity_ = 0;
  uint64_t size_ = 0;
};

}  // namespace wormhash::internal::counting

#endif  // WORMHASH_SRC_KINDS_COUNTING_LARGE_COUNTS_H_
