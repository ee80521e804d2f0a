// The vector kernel of the avalanche test.

#ifndef WORMHASH_MIXER_LAB_FLIP_COUNTER_H_
#define WORMHASH_MIXER_LAB_FLIP_COUNTER_H_

#include <cstddef>
#include <cstdint>

#include "absl/types/span.h"
#include "wormhash/mixer_lab/mixer.h"

namespace wormhash::lab {

// Counts how often each of 64 bits is set, in bit-sliced form: bit j of a word
// in plane p is digit p of a counter for bit j. Adding a vector of words then
// takes a few logic operations, rather than 64 additions a word.
struct FlipCounter {
  static constexpr size_t kPlanes = 16;
  static constexpr size_t kMaxLanes = 8;

  // Moves the planes into `totals`.
  void Flush();

  alignas(64) uint64_t planes[kPlanes][kMaxLanes] = {};
  uint64_t pending = 0;  // No sliced counter is above this.
  uint64_t totals[64] = {};
};

// Inputs come in multiples of this, or else CountFlips() goes word by word.
inline constexpr size_t kInputStep = 128;

// Counts the set bits of mix(v) ^ mix(v ^ mask), for each input v. `mixed` has mix(v).
void CountFlips(const Mixer& mixer, absl::Span<const uint64_t> inputs, const uint64_t* mixed,
                uint64_t mask, FlipCounter& counter);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_FLIP_COUNTER_H_
