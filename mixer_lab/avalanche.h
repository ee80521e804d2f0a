// Pelle Evensen's avalanche statistic. When `order` input bits of a mixer are flipped, each output
// bit should flip half of the time. The statistic measures the deviation from that ideal.

#ifndef WORMHASH_MIXER_LAB_AVALANCHE_H_
#define WORMHASH_MIXER_LAB_AVALANCHE_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/mixer_lab/mixer.h"
#include "wormhash/support/parallel.h"

namespace wormhash::lab {

struct AvalancheOptions {
  int order = 1;          // The number of input bits to flip, from 1 to 4.
  int log2_samples = 20;  // Log2 of the number of inputs, from 0 to 40.
  // The number of bins. Each choice of input bits to flip is a mask, and the results of mask `p`
  // are counted in bin `p % bins`. If `bins` is 0, Evensen's published number is used.
  uint64_t bins = 0;
  // The inputs are `first * increment`, `(first + 1) * increment`, and so on.
  uint64_t increment = 0x40ead42ca1cd0131;
  uint64_t first = 0;
  bool complement = false;  // If set, flips all the input bits except `order` of them.
};

struct Avalanche {
  // The mean of the squared z-scores; 1 is ideal.
  double statistic;
  uint64_t bins;
  uint64_t mixer_calls;
  // `z_scores[64 * bin + bit]` is the number of times that output bit `bit` flipped in `bin`, as
  // standard deviations above the ideal of half the trials.
  std::vector<double> z_scores;
};

// Returns all 64-bit words with `weight` bits set, in lexicographic order of the bit positions.
std::vector<uint64_t> MasksOfWeight(int weight);

absl::StatusOr<Avalanche> MeasureAvalanche(const Mixer& mixer, const AvalancheOptions& options,
                                           const support::Control& control);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_AVALANCHE_H_
