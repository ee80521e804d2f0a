// What a worm of finite width adds to the rate of independent probes. The
// derivations are in docs/worm-hashing.md.

#ifndef WORMHASH_SRC_MATH_WORD_LIMITS_H_
#define WORMHASH_SRC_MATH_WORD_LIMITS_H_

#include <cstdint>

namespace wormhash::internal {

// A worm of `word_bits` bits (2 to 64) and odd `range` repeats after two to the
// power of this many steps: the order of the range modulo 2^word_bits. A state
// that ends in z zero bits repeats as a worm that is z bits narrower does.
int Log2CycleLength(uint64_t range, int word_bits);

// The chance that a query has the very hash of one of the keys.
double CollisionRate(int word_bits, uint64_t keys);

// The same for a standard filter, where a query whose hash is a few worm steps
// from a key's shares most of its probes too. About 3 * CollisionRate().
double OverlapRate(int word_bits, uint64_t bits, int probes, uint64_t keys);

// The chance that a query's worm repeats within its probes, and passes.
// Such ranges also make keys share bits, so allow up to twice this.
double ShortCycleRate(int word_bits, uint64_t bits, int probes, uint64_t keys);

}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_MATH_WORD_LIMITS_H_
