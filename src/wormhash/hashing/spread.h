// A cheap permutation of hashes, for the structures that are ordered by a hash's top bits.

#ifndef WORMHASH_HASHING_SPREAD_H_
#define WORMHASH_HASHING_SPREAD_H_

#include <cstdint>

namespace wormhash::internal {

// Spread() multiplies by an odd constant, so that the top bits are evenly spread even if the
// caller's hashes differ only in their low bits, as those of one shard may. No two hashes get the
// same result.
inline constexpr uint64_t kSpreadFactor = 0x9e3779b97f4a7c15;
inline uint64_t Spread(uint64_t hash) { return hash * kSpreadFactor; }

}  // namespace wormhash::internal

#endif  // WORMHASH_HASHING_SPREAD_H_
