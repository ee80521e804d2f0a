// Generates input for a statistical test suite by passing a low-entropy counter through a mixer.

#ifndef WORMHASH_MIXER_LAB_STREAM_H_
#define WORMHASH_MIXER_LAB_STREAM_H_

#include <cstdint>

#include "absl/types/span.h"
#include "wormhash/mixer_lab/mixer.h"

namespace wormhash::lab {

// Word n of the stream is mix(rotate_right(R(n * gamma) ^ C, rotation)). R reverses the bits if
// `reverse` is set, and C is all ones if `complement` is set. The defaults mix a plain counter.
struct Stream {
  uint64_t gamma = 1;
  int rotation = 0;
  bool reverse = false;
  bool complement = false;
  bool reverse_output = false;  // Reverses each output's bits, for tests that favour high bits.
};

// Fills `words` with consecutive words of the stream, starting at word number `first`.
void FillStream(const Mixer& mixer, const Stream& stream, uint64_t first,
                absl::Span<uint64_t> words);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_STREAM_H_
