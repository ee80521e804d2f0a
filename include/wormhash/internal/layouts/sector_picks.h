// Chooses the bit that a key sets in each sector (a 32- or 64-bit word) of a sectorized filter's
// block. Each choice is called a pick. Eight picks are packed in a 64-bit word, one in each byte,
// so that vector code can widen the bytes to get one pick in each lane.

#ifndef WORMHASH_INTERNAL_LAYOUTS_SECTOR_PICKS_H_
#define WORMHASH_INTERNAL_LAYOUTS_SECTOR_PICKS_H_

#include <cstdint>

#include "wormhash/internal/inline.h"

namespace wormhash::internal {

// This is Steele and Vigna's multiplier for a 64-bit congruential generator.
inline constexpr uint64_t kSectorMultiplier = 0xd1342543de82ef95;
inline constexpr int kSectorFold = 29;

// These masks keep the low 6 or 5 bits of each byte: a bit position in a 64- or 32-bit sector.
inline constexpr uint64_t kOneOf64 = 0x3f3f3f3f3f3f3f3f;
inline constexpr uint64_t kOneOf32 = 0x1f1f1f1f1f1f1f1f;

// Returns the picks (bit positions, one in each byte) for sectors 0 to 7.
//
// The picks come from a fixed multiplier, and not from the Worm state that remains after choosing
// the block. Within one block, all keys' states are congruent modulo the number of blocks, so their
// bytes would be correlated if the number of blocks were near a power of two. A fixed multiplier
// also gives a key the same picks at every filter size, which shrinking a filter requires.
WORMHASH_INLINE constexpr uint64_t FirstPicks(uint64_t hash) { return hash * kSectorMultiplier; }

// Returns the picks (bit positions) for sectors 8 to 15, given `first`, the picks for sectors 0 to
// 7. The xor mixes the upper bits of `first` into its lower bits, because a multiplication only
// carries bits upward. The final shift makes each pick the top five bits of a byte of the product.
WORMHASH_INLINE constexpr uint64_t SecondPicks(uint64_t first) {
  return (first ^ first >> kSectorFold) * kSectorMultiplier >> 3;
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_SECTOR_PICKS_H_
