// Which bit a key takes in each sector of a sectorized block. The choices are the
// bytes of a word, so that a vector gets one for each lane by widening them.

#ifndef WORMHASH_INTERNAL_LAYOUTS_SECTOR_PICKS_H_
#define WORMHASH_INTERNAL_LAYOUTS_SECTOR_PICKS_H_

#include <cstdint>

#include "wormhash/internal/inline.h"

namespace wormhash::internal {

// This is Steele and Vigna's multiplier for a 64-bit congruential generator.
inline constexpr uint64_t kSectorMultiplier = 0xd1342543de82ef95;
inline constexpr int kSectorFold = 29;

// These masks keep the bits of each byte that choose among 64 places, and among 32.
inline constexpr uint64_t kOneOf64 = 0x3f3f3f3f3f3f3f3f;
inline constexpr uint64_t kOneOf32 = 0x1f1f1f1f1f1f1f1f;

// Not the worm's own state after the block: within a block those are all
// congruent modulo the block count, and beside a power of two their bytes depend
// on each other. A fixed multiplier also leaves a key's bits the same in a filter
// of any size, which lets a filter shrink.
WORMHASH_INLINE constexpr uint64_t FirstPicks(uint64_t hash) { return hash * kSectorMultiplier; }

// Returns the picks of probes 8 to 15. The low bits of a product depend only on low bits, so the
// upper half is folded in first, and the top five bits of each byte are used.
WORMHASH_INLINE constexpr uint64_t SecondPicks(uint64_t first) {
  return (first ^ first >> kSectorFold) * kSectorMultiplier >> 3;
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_SECTOR_PICKS_H_
