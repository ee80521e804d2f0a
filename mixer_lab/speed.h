// Times the built-in mixers on this machine.

#ifndef WORMHASH_MIXER_LAB_SPEED_H_
#define WORMHASH_MIXER_LAB_SPEED_H_

#include <vector>

namespace wormhash::lab {

// A mixer's time per word in nanoseconds, on independent inputs. Each is a median of several runs.
struct MixerSpeed {
  const char* name;
  const char* author;
  double scalar_ns;
  double vector_ns;
};

std::vector<MixerSpeed> MeasureBuiltInMixers();

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_SPEED_H_
