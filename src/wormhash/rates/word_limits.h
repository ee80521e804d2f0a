// Estimates the extra false positives of worm hashing, compared with independent probes. A worm is
// a hash state of `word_bits` bits that is multiplied by an odd range to produce each probe, so
// states can collide or repeat. The derivations are in docs/worm-hashing.md.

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

// Returns the probability that a query has exactly the same hash as one of the keys.
inline double CollisionRate(int word_bits, uint64_t keys) {
  return std::ldexp(static_cast<double>(keys), -word_bits);
}

// Like CollisionRate(), but also counts near misses in a standard Bloom filter. If a few worm steps
// (multiplications by the range) turn a key's hash into the query's, or the reverse, then the two
// share most of their probes. The result is about 3 * CollisionRate().
inline double OverlapRate(int word_bits, uint64_t bits, int probes, uint64_t keys) {
  const double fill = ShareOfSetBits(bits, probes, keys);
  double neighbours = 0;  // The sum of fill^d over the distances d = 1, 2, ... steps.
  for (int i = 1; i < probes; ++i) neighbours = fill * (1 + neighbours);
  return CollisionRate(word_bits, keys) * (1 + 2 * neighbours);
}

// Returns log2 of the number of steps after which a worm's state repeats. Each step multiplies the
// state by the odd `range`, so that number is the multiplicative order of `range` modulo
// 2^word_bits. `word_bits` is 2 to 64. A state with z trailing zero bits repeats as if `word_bits`
// were z less.
inline int Log2CycleLength(uint64_t range, int word_bits) {
  if (absl::countr_zero(range - 1) >= word_bits) return 0;
  // `range` is +1 or -1 modulo 2^zeros, and each squaring raises that exponent by exactly one.
  const int zeros = absl::countr_zero(range % 4 == 1 ? range - 1 : range + 1);
  return std::max(1, word_bits - zeros);
}

// Returns the extra false-positive rate from queries whose probe sequence repeats in fewer than
// `probes` steps, so that they test fewer distinct bits. Callers should allow for up to twice the
// result, because the filter sizes that cause such repeats also make keys share bits.
inline double ShortCycleRate(int word_bits, uint64_t bits, int probes, uint64_t keys) {
  const double fill = ShareOfSetBits(bits, probes, keys);
  double rate = 0;
  double shorter = 0;
  for (int period = 1; period < probes; period *= 2, bits *= bits) {
    // `share` is the fraction of hashes that recur after `period` steps. `bits` is range^period.
    const double share =
        std::ldexp(1, std::min(absl::countr_zero(bits - 1), word_bits) - word_bits);
    rate += (share - shorter) * (std::pow(fill, period) - std::pow(fill, probes));
    shorter = share;
  }
  return rate;
}

}  // namespace wormhash::rates

#endif  // WORMHASH_RATES_WORD_LIMITS_H_
