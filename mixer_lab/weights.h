// Pelle Evensen's Hamming-weight test: for a fixed difference c, the weight of
// mix(x) ^ mix(x ^ c) over random x should be Binomial(64, 1/2).

#ifndef WORMHASH_MIXER_LAB_WEIGHTS_H_
#define WORMHASH_MIXER_LAB_WEIGHTS_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/mixer_lab/mixer.h"
#include "wormhash/support/parallel.h"

namespace wormhash::lab {

struct WeightFit {
  uint64_t difference;
  double fit;  // Chi-squared over its degrees of freedom; 1 is ideal.
};

struct Weights {
  double mean;
  double deviation;
  double ideal_deviation;       // What a random function would give.
  std::vector<WeightFit> fits;  // Worst first.
};

// All words of weight 2 and 3, and a few small patterns in every rotation and
// reversal; each also complemented.
std::vector<uint64_t> LowEntropyDifferences();

// `log2_samples` is 10 to 30.
absl::StatusOr<Weights> MeasureWeights(const Mixer& mixer, int log2_samples, uint64_t seed,
                                       const support::Control& control);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_WEIGHTS_H_
