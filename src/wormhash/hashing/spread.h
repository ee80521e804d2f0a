// A cheap one-to-one mixing of hashes, for data structures that are indexed by a hash's top bits.

#ifndef WORMHASH_HASHING_SPREAD_H_
#define WORMHASH_HASHING_SPREAD_H_

#include <cstdint>

namespace wormhash::internal {

// Spread() multiplies by an odd constant, so that the result's top bits vary even if the caller's
// hashes all have the same top bits. Hashes look like that if their top bits were used to assign
// the keys to shards. Different hashes always give different results.
inline constexpr uint64_t kSpreadFactor = 0x9e3779b97f4a7c15;
inline uint64_t Spread(uint64_t hash) { return hash * kSpreadFactor; }

}  // namespace wormhash::internal

#endif  // WORMHASH_HASHING_SPREAD_H_
