// The vector kernel of the avalanche test.

#ifndef WORMHASH_MIXER_LAB_FLIP_COUNTER_H_
#define WORMHASH_MIXER_LAB_FLIP_COUNTER_H_

#include <cstddef>
#include <cstdint>

#include "absl/types/span.h"
#include "wormhash/mixer_lab/mixer.h"

namespace wormhash::lab {

// Counts how often each of the 64 bit positions is set in a series of words. Each SIMD lane has its
// own 64 counters. They are bit-sliced: binary digit p of counter j is bit j of `planes[p][lane]`.
// Adding a vector of words then takes a few logic operations, rather than 64 additions per word.
struct FlipCounter {
  static constexpr size_t kPlanes = 16;
  static constexpr size_t kMaxLanes = 8;

  // Adds the bit-sliced counters in `planes` to `totals`, and resets them to zero.
  void Flush();

  alignas(64) uint64_t planes[kPlanes][kMaxLanes] = {};
  uint64_t pending = 0;  // An upper bound on every counter in `planes`, to prevent overflow.
  uint64_t totals[64] = {};
};

// CountFlips() uses SIMD only if the number of inputs is a multiple of this.
inline constexpr size_t kInputStep = 128;

// For each input v, adds the bits of mix(v) ^ mix(v ^ mask) to `counter`. The array `mixed` holds
// the precomputed mix(v) of each input.
void CountFlips(const Mixer& mixer, absl::Span<const uint64_t> inputs, const uint64_t* mixed,
                uint64_t mask, FlipCounter& counter);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_FLIP_COUNTER_H_
