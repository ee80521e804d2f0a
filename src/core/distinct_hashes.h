// Collects any number of hashes and drops the repeats, in at most 12 bytes for
// each distinct one beyond a fixed buffer.

#ifndef WORMHASH_SRC_CORE_DISTINCT_HASHES_H_
#define WORMHASH_SRC_CORE_DISTINCT_HASHES_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "absl/types/span.h"

namespace wormhash::internal {

class DistinctHashes {
 public:
  using Use = std::function<absl::Status(absl::Span<const uint64_t>)>;

  virtual ~DistinctHashes() = default;

  virtual absl::Status Add(absl::Span<const uint64_t> hashes) = 0;
  virtual absl::StatusOr<uint64_t> Count() = 0;

  // After Count(), hands over the hashes in pieces, once, and frees their memory.
  virtual absl::Status Drain(const Use& use) = 0;
};

// A bijection whose top bits are even also where those of the hashes are not, as
// in one shard of a set.
inline constexpr uint64_t kSpreadFactor = 0x9e3779b97f4a7c15;
inline uint64_t Spread(uint64_t hash) { return hash * kSpreadFactor; }

// Drains in the order of Spread(hash), whatever the order of the input.
std::unique_ptr<DistinctHashes> NewSortedHashes();

// Drains in the order of first appearance.
std::unique_ptr<DistinctHashes> NewOrderedHashes();

// Sorts words whose top `equal_bits` are the same. `scratch` has room for them all.
void SortWords(uint64_t* words, size_t count, uint64_t* scratch, int equal_bits = 0);

}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_CORE_DISTINCT_HASHES_H_
