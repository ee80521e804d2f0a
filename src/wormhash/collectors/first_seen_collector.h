// FirstSeenCollector collects the hashes of distinct keys, in order of first appearance.

#ifndef WORMHASH_COLLECTORS_FIRST_SEEN_COLLECTOR_H_
#define WORMHASH_COLLECTORS_FIRST_SEEN_COLLECTOR_H_

#include <cstddef>
#include <cstdint>
#include <memory>

#include "wormhash/collectors/collector.h"
#include "wormhash/system/memory.h"

namespace wormhash::internal {

// The hashes are stored in one array, and a hash table of indexes into that array finds duplicates.
// Each hash also has a "check", which is 32 bits of a second hash of the key. The check
// distinguishes different keys that have the same first hash.
class FirstSeenCollector final : public DistinctCollector {
 public:
  absl::Status Add(absl::Span<const uint64_t> hashes) override {
    return AddChecked(hashes, nullptr);
  }
  absl::Status AddKeys(const HashStream& keys) override;
  absl::StatusOr<uint64_t> Count() override;
  absl::Status Drain(const Use& use) override { return use(hashes()); }

  absl::Span<const uint64_t> hashes() const { return hashes_; }

 private:
  // `checks` holds a second hash of each key, or is null if the caller has only the hashes.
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
