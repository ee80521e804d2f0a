// The counts that are too large for a tag, hashed by their codes. Unlike Abseil's tables, this one
// reports a lack of memory, and never moves all of its counts at once.
//
// The counts lie in tables of at most 2 MiB, with linear probing. Some bits of a code's hash choose
// its table, as in Fagin's extendible hashing. A full table splits in two by one more bit, and the
// halves merge when they have emptied. So no change moves more than one table's counts.

#ifndef WORMHASH_KINDS_COUNTING_LARGE_COUNTS_H_
#define WORMHASH_KINDS_COUNTING_LARGE_COUNTS_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/hashing/spread.h"

namespace wormhash::internal::counting {

class LargeCounts {
 public:
  struct __attribute__((packed, aligned(4))) Slot {
    uint64_t code;
    uint32_t repeats;  // This is the count less one, and 0 in a free slot.
  };

  LargeCounts() = default;
  LargeCounts(LargeCounts&&) = default;
  LargeCounts& operator=(LargeCounts&&) = default;

  uint64_t size() const { return size_; }
  // Calls visit() with the slots of each table, including the free ones.
  void ForEachTable(absl::FunctionRef<void(absl::Span<const Slot>)> visit) const;

  // These three take a code that has a large count.
  Slot& At(uint64_t code) const {
    const uint64_t hash = HashOf(code);
    return directory_[IndexOf(hash)].Find(code, hash);
  }
  void Prefetch(uint64_t code) const {
    const uint64_t hash = HashOf(code);
    const Table& table = directory_[IndexOf(hash)];
    __builtin_prefetch(table.slots() + table.HomeOf(hash));
  }
  void Remove(uint64_t code);

  // Takes a code that has no large count yet. A failure changes no count.
  absl::Status Add(uint64_t code, uint32_t repeats);

  absl::StatusOr<LargeCounts> Clone() const;

 private:
  struct Table {
    static absl::StatusOr<Table> Make(uint64_t capacity, int depth);

    Slot* slots() const { return reinterpret_cast<Slot*>(words.get()); }
    uint64_t HomeOf(uint64_t hash) const { return (hash >> 32) * capacity >> 32; }
    uint64_t After(uint64_t place) const { return place + 1 == capacity ? 0 : place + 1; }
    // Returns the code's slot, or else the free slot where it would go.
    Slot& Find(uint64_t code, uint64_t hash) const {
      uint64_t place = HomeOf(hash);
      while (slots()[place].repeats != 0 && slots()[place].code != code) place = After(place);
      return slots()[place];
    }
    void Put(Slot slot, uint64_t hash) {
      Find(slot.code, hash) = slot;
      ++size;
    }

    std::shared_ptr<uint64_t> words;
    uint64_t capacity = 0;
    uint64_t size = 0;
    int depth = 0;  // The indexes of the table's codes agree in this many low bits.
  };

  uint64_t HashOf(uint64_t code) const {
    const __uint128_t product = __uint128_t{code ^ salt_} * kSpreadFactor;
    return Spread(static_cast<uint64_t>(product ^ product >> 64));
  }
  // The index takes the hash's middle bits, and the place within a table takes its top bits.
  uint64_t IndexOf(uint64_t hash) const { return hash >> 20 & index_mask_; }
  // Returns the lowest index of the table that `index` leads to.
  uint64_t FirstIndex(uint64_t index) const {
    return index & ((uint64_t{1} << directory_[index].depth) - 1);
  }

  // `to` has room for the counts of `from`.
  void CopyCounts(const Table& from, Table& to) const;

  // These take a table's first index.
  void SetTable(uint64_t first, const Table& table);
  absl::Status Resize(uint64_t first, uint64_t capacity);
  absl::Status Split(uint64_t first);
  void MergeIfDue(uint64_t first);

  // A table has an entry at every index that leads to it, so a lookup reads one entry. Only the
  // first of those entries keeps the table's size up to date.
  std::vector<Table> directory_;
  uint64_t index_mask_ = 0;
  uint64_t salt_ = 0;
  uint64_t size_ = 0;
};

}  // namespace wormhash::internal::counting

#endif  // WORMHASH_KINDS_COUNTING_LARGE_COUNTS_H_
