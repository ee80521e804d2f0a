// The hashes of distinct keys, in the order of their first appearance.

#ifndef WORMHASH_COLLECTORS_FIRST_SEEN_COLLECTOR_H_
#define WORMHASH_COLLECTORS_FIRST_SEEN_COLLECTOR_H_

#include <cstddef>
#include <cstdint>
#include <memory>

#include "wormhash/collectors/collector.h"
#include "wormhash/system/memory.h"

namespace wormhash::internal {

// The hashes lie in one array, and a hash table of their positions finds the repeats. Beside each
// hash is a check: 32 bits of a second hash of the key, which tell apart two keys that collide.
class FirstSeenCollector final : public DistinctCollector {
 public:
  absl::Status Add(absl::Span<const uint64_t> hashes) override;
  absl::Status AddKeys(const HashStream& keys) override;
  absl::StatusOr<uint64_t> Count() override;
  absl::Status Drain(const Use& use) override { return use(hashes()); }

  absl::Span<const uint64_t> hashes() const { return {hashes_.data(), hashes_.size()}; }

 private:
  // `checks` is null if the keys themselves are not known.
  absl::Status AddChecked(absl::Span<const uint64_t> hashes, const uint64_t* checks);
  absl::Status GrowTable(size_t keys);
  uint64_t HomeOf(uint64_t hash) const;
  uint64_t TagOf(uint64_t hash) const;
  char* Slot(uint64_t slot) const;

  Buffer<uint64_t> hashes_;
  Buffer<uint32_t> checks_;
  std::shared_ptr<uint64_t> table_;
  uint64_t slots_ = 0;
  int position_bits_ = 0;
};

}  // namespace wormhash::internal

#endif  // WORMHASH_COLLECTORS_FIRST_SEEN_COLLECTOR_H_
