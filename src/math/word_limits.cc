#include "src/math/word_limits.h"

#include <algorithm>
#include <cmath>

#include "absl/numeric/bits.h"

namespace wormhash::internal {
namespace {

double ShareOfSetBits(uint64_t bits, int probes, uint64_t keys) {
  return -std::expm1(-static_cast<double>(keys) * probes / static_cast<double>(bits));
}

}  // namespace

int Log2CycleLength(uint64_t range, int word_bits) {
  if (absl::countr_zero(range - 1) >= word_bits) return 0;
  // range = +-1 modulo 2^zeros, and each squaring gains exactly one more zero.
  const int zeros = absl::countr_zero(range % 4 == 1 ? range - 1 : range + 1);
  return std::max(1, word_bits - zeros);
}

double CollisionRate(int word_bits, uint64_t keys) {
  return std::ldexp(static_cast<double>(keys), -word_bits);
}

double OverlapRate(int word_bits, uint64_t bits, int probes, uint64_t keys) {
  const double fill = ShareOfSetBits(bits, probes, keys);
  double neighbours = 0;  // fill + fill^2 + ..., for one, two, ... steps away.
  for (int i = 1; i < probes; ++i) neighbours = fill * (1 + neighbours);
  return CollisionRate(word_bits, keys) * (1 + 2 * neighbours);
}

double ShortCycleRate(int word_bits, uint64_t bits, int probes, uint64_t keys) {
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

}  // namespace wormhash::internal
