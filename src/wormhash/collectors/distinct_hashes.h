// Collects any number of hashes for a builder, and drops the repeats.

#ifndef WORMHASH_COLLECTORS_DISTINCT_HASHES_H_
#define WORMHASH_COLLECTORS_DISTINCT_HASHES_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/hashing/key_rows.h"

namespace wormhash::internal {

class DistinctHashes {
 public:
  using Use = std::function<absl::Status(absl::Span<const uint64_t>)>;

  virtual ~DistinctHashes() = default;

  virtual absl::Status Add(absl::Span<const uint64_t> hashes) = 0;
  // By default, a collector keeps only the hashes, so two keys with one hash count as one.
  virtual absl::Status AddKeys(const HashStream& keys) {
    return ReadInPieces(
        keys, [&](absl::Span<const uint64_t> hashes, size_t /*first*/) { return Add(hashes); });
  }
  // Ends the adding, and returns the number of distinct hashes.
  virtual absl::StatusOr<uint64_t> Count() = 0;

  // After Count(), hands over the hashes in pieces, once, and frees their memory.
  virtual absl::Status Drain(const Use& use) = 0;
};

// Spread() multiplies by an odd constant, so that the top bits are evenly spread even if the
// caller's hashes differ only in their low bits, as those of one shard may. No two hashes get the
// same result.
inline constexpr uint64_t kSpreadFactor = 0x9e3779b97f4a7c15;
inline uint64_t Spread(uint64_t hash) { return hash * kSpreadFactor; }

// Returns a collector that drains in the order of Spread(hash), whatever the order of the input. It
// takes at most 12 bytes for each distinct hash, beyond a fixed buffer.
std::unique_ptr<DistinctHashes> NewSortedHashes();

// Sorts words whose top `equal_bits` are the same. `scratch` has room for them all.
void SortWords(uint64_t* words, size_t count, uint64_t* scratch, int equal_bits = 0);

}  // namespace wormhash::internal

#endif  // WORMHASH_COLLECTORS_DISTINCT_HASHES_H_
