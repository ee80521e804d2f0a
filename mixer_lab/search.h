// A hill climb over a mixer's constants.

#ifndef WORMHASH_MIXER_LAB_SEARCH_H_
#define WORMHASH_MIXER_LAB_SEARCH_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "wormhash/mixer_lab/mixer.h"
#include "wormhash/support/parallel.h"

namespace wormhash::lab {

struct SearchOptions {
  int order = 2;
  int log2_samples = 20;
  uint64_t seed = 0;
  // It ends at whichever comes first. The seed fixes the sequence of candidates,
  // so a run that ends by their number can be repeated exactly.
  double seconds = 60;
  uint64_t max_candidates = ~uint64_t{0};
};

struct SearchResult {
  Mixer best;
  uint64_t candidates = 0;
  uint64_t full_tests = 0;
  uint64_t improvements = 0;
  double searched_statistic = 0;  // Flattered by having been chosen.
  // On inputs that the search never saw.
  double start_statistic = 0;
  double statistic = 0;
};

// Changes the multipliers and distances of `start`, and keeps its shape. If
// stopped, reports the best so far.
absl::StatusOr<SearchResult> SearchMixers(const Mixer& start, const SearchOptions& options,
                                          const support::Control& control);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_SEARCH_H_
