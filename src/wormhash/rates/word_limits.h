// What a worm of finite width adds to the rate of independent probes. The
// derivations are in docs/worm-hashing.md.

#ifndef WORMHASH_RATES_WORD_LIMITS_H_
#define WORMHASH_RATES_WORD_LIMITS_H_

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "absl/numeric/bits.h"

namespace wormhash::rates {

inline double ShareOfSetBits(uint64_t bits, int probes, uint64_t keys) {
  return -std::expm1(-static_cast<double>(keys) * probes / static_cast<double>(bits));
}

// A worm of `word_bits` bits (2 to 64) and odd `range` repeats after two to the
// power of this many steps: the order of the range modulo 2^word_bits. A state
// that ends in z zero bits repeats as a worm that is z bits narrower does.
inline int Log2CycleLength(uint64_t range, int word_bits) {
  if (absl::countr_zero(range - 1) >= word_bits) return 0;
  // range = +-1 modulo 2^zeros, and each squaring gains exactly one more zero.
  const int zeros = absl::countr_zero(range % 4 == 1 ? range - 1 : range + 1);
  return std::max(1, word_bits - zeros);
}

// The chance that a query has the very hash of one of the keys.
inline double CollisionRate(int word_bits, uint64_t keys) {
  return std::ldexp(static_cast<double>(keys), -word_bits);
}

// The same for a standard filter, where a query whose hash is a few worm steps
// from a key's shares most of its probes too. About 3 * CollisionRate().
inline double OverlapRate(int word_bits, uint64_t bits, int probes, uint64_t keys) {
  const double fill = ShareOfSetBits(bits, probes, keys);
  double neighbours = 0;  // fill + fill^2 + ..., for one, two, ... steps away.
  for (int i = 1; i < probes; ++i) neighbours = fill * (1 + neighbours);
  return CollisionRate(word_bits, keys) * (1 + 2 * neighbours);
}

// The chance that a query's worm repeats within its probes, and passes.
// Such ranges also make keys share bits, so allow up to twice this.
inline double ShortCycleRate(int word_bits, uint64_t bits, int probes, uint64_t keys) {
  const double fill = ShareOfSetBits(bits, probes, keys);
  double rate = 0;
  double shorter = 0;
  for (int period = 1; period < probes; period *= 2, bits *= bits) {
    // The share of the states s with s * range^period = s.
    const double share =
        std::ldexp(1, std::min(absl::countr_zero(bits - 1), word_bits) - word_bits);
    rate += (share - shorter) * (std::pow(fill, period) - std::pow(fill, probes));
    shorter = share;
  }
  return rate;
}

}  // namespace wormhash::rates

#endif  // WORMHASH_RATES_WORD_LIMITS_H_
