// Pelle Evensen's Hamming-weight test. For a fixed difference c and random x, the number of set
// bits in mix(x) ^ mix(x ^ c) should follow the distribution Binomial(64, 1/2).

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
  double ideal_deviation;       // The standard deviation of the fits for a random function.
  std::vector<WeightFit> fits;  // One fit for each difference, sorted with the worst first.
};

// Returns the input differences to test: all words with 2 or 3 bits set, a few small patterns in
// every rotation and bit reversal, and the complement of each of these.
std::vector<uint64_t> LowEntropyDifferences();

// Runs the test on 2^`log2_samples` inputs for each difference. `log2_samples` must be 10 to 30.
absl::StatusOr<Weights> MeasureWeights(const Mixer& mixer, int log2_samples, uint64_t seed,
                                       const support::Control& control);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_WEIGHTS_H_
