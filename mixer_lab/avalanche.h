// Pelle Evensen's avalanche statistic: how far from a coin toss each output bit
// is when `order` input bits flip.

#ifndef WORMHASH_MIXER_LAB_AVALANCHE_H_
#define WORMHASH_MIXER_LAB_AVALANCHE_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/mixer_lab/mixer.h"
#include "wormhash/support/parallel.h"

namespace wormhash::lab {

struct AvalancheOptions {
  int order = 1;          // 1 to 4.
  int log2_samples = 20;  // 0 to 40.
  uint64_t bins = 0;      // Mask number p goes to bin p % bins. 0: as published.
  // The inputs are n * increment, for n from `first` on.
  uint64_t increment = 0x40ead42ca1cd0131;
  uint64_t first = 0;
  bool complement = false;  // Flips all but `order` bits.
};

struct Avalanche {
  // The mean of the squared z-scores; 1 is ideal.
  double statistic;
  uint64_t bins;
  uint64_t mixer_calls;
  // [64 * bin + output bit]: the excess of flips, in standard deviations.
  std::vector<double> z_scores;
};

// The words with `weight` bits set, in lexicographic order of their positions.
std::vector<uint64_t> MasksOfWeight(int weight);

absl::StatusOr<Avalanche> MeasureAvalanche(const Mixer& mixer, const AvalancheOptions& options,
                                           const support::Control& control);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_AVALANCHE_H_
