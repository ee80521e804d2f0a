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
// The picks do not come from the state that Worm has after choosing the block. For the keys of one
// block, those states are all congruent modulo the number of blocks, and if that number is close to
// a power of two, their bytes are correlated. A fixed multiplier also gives a key the same picks in
// a filter of any size, which makes it possible to shrink a filter.
WORMHASH_INLINE constexpr uint64_t FirstPicks(uint64_t hash) { return hash * kSectorMultiplier; }

// Returns the picks for sectors 8 to 15, given those for sectors 0 to 7. The low bits of a product
// depend only on the low bits of its factors, so the upper bits of `first` are xored into the lower
// ones beforehand. The final shift makes each pick the top five bits of a byte of the product.
WORMHASH_INLINE constexpr uint64_t SecondPicks(uint64_t first) {
  return (first ^ first >> kSectorFold) * kSectorMultiplier >> 3;
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_SECTOR_PICKS_H_
