// Low-entropy counters through a mixer, to feed a test battery.

#ifndef WORMHASH_MIXER_LAB_STREAM_H_
#define WORMHASH_MIXER_LAB_STREAM_H_

#include <cstdint>

#include "absl/types/span.h"
#include "wormhash/mixer_lab/mixer.h"

namespace wormhash::lab {

// Word n is mix(ror(R(n * gamma) ^ C, rotation)), where R may reverse the bits
// and C may be all ones. The defaults give a plain counter.
struct Stream {
  uint64_t gamma = 1;
  int rotation = 0;
  bool reverse = false;
  bool complement = false;
  bool reverse_output = false;  // For batteries that mostly read the high bits.
};

// The words from number `first` on.
void FillStream(const Mixer& mixer, const Stream& stream, uint64_t first,
                absl::Span<uint64_t> words);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_STREAM_H_
