// Worm hashing (wide odd regenerative multiplication, after Peter Dillinger) derives any number of
// indices from one 64-bit hash. Each step multiplies a 64-bit state by the size of a range, which
// must be odd. The high half of the 128-bit product is the index, and the low half is the new
// state.
//
//   wormhash::Worm worm(hash);
//   uint64_t slot = worm.Next(wormhash::OddRange::AtMost(1000));  // 0 to 998
//   uint64_t tag = worm.NextNonZero(12);                          // 1 to 4095
//
// This header needs only the standard library.

#ifndef WORMHASH_WORM_H_
#define WORMHASH_WORM_H_

#include <cstdint>

#include "wormhash/internal/arithmetic.h"
#include "wormhash/internal/inline.h"

namespace wormhash {

// The range of indices [0, size()), where size() is always odd. A Worm multiplies its state by the
// size at each step, and an even size would gradually fill the state with zero bits.
class OddRange {
 public:
  // Returns the largest odd range of at most `size` indices. A range is never empty, so a `size` of
  // 0 gives the range of size 1.
  WORMHASH_ENTRY static constexpr OddRange AtMost(uint64_t size) {
    return OddRange(size == 0 ? 1 : (size - 1) | 1);
  }

  // Returns the smallest odd range of at least `size` indices.
  WORMHASH_ENTRY static constexpr OddRange AtLeast(uint64_t size) { return OddRange(size | 1); }

  WORMHASH_ENTRY constexpr uint64_t size() const { return size_; }

 private:
  WORMHASH_ENTRY explicit constexpr OddRange(uint64_t size) : size_(size) {}

  uint64_t size_;
};

// Generates a sequence of indices from `hash`. The indices are the digits of the fraction
// `hash / 2^64`, written in base `range.size()`. `hash` must be well mixed: a small value yields
// zeros at first, and 0 yields only zeros.
class Worm {
 public:
  WORMHASH_ENTRY explicit constexpr Worm(uint64_t hash) : state_(hash) {}

  // Returns the next index in `range`. The range may differ from call to call.
  WORMHASH_ENTRY constexpr uint64_t Next(OddRange range) {
    const internal::WideProduct product = internal::WideMultiply(state_, range.size());
    state_ = product.low;
    return product.high;
  }

  // Returns the next value in [1, 2^bits). `bits` is clamped to [1, 64].
  WORMHASH_ENTRY constexpr uint64_t NextNonZero(int bits) {
    const int unused = bits >= 64 ? 0 : bits < 1 ? 63 : 64 - bits;
    return 1 + Next(OddRange::AtLeast(~uint64_t{0} >> unused));
  }

  // Advances the state as `steps` calls of Next(range) would, in O(log steps) time.
  WORMHASH_ENTRY constexpr void Skip(OddRange range, uint64_t steps) {
    state_ *= internal::Power(range.size(), steps);
  }

  // Returns the current state. Worm(state()) generates the same indices as this object will.
  WORMHASH_ENTRY constexpr uint64_t state() const { return state_; }

 private:
  uint64_t state_;
};

}  // namespace wormhash

#endif  // WORMHASH_WORM_H_
