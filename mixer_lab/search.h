// Searches for better constants for a mixer, by hill climbing on the avalanche statistic.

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
  // The search ends at whichever of these two limits it reaches first. `seed` fixes the sequence of
  // candidates, so a run that ends at `max_candidates` can be repeated exactly.
  double seconds = 60;
  uint64_t max_candidates = ~uint64_t{0};
};

struct SearchResult {
  Mixer best;
  uint64_t candidates = 0;
  uint64_t full_tests = 0;
  uint64_t improvements = 0;
  // The statistic of `best` on the search's own inputs. It is optimistic, because `best` was chosen
  // for scoring well on those inputs.
  double searched_statistic = 0;
  // The statistics of the starting mixer and of `best`, on inputs that the search did not use.
  double start_statistic = 0;
  double statistic = 0;
};

// Varies the constants and the shift and rotation distances of `start`, but keeps its sequence of
// operations. If `control` stops the search, returns the best mixer so far.
absl::StatusOr<SearchResult> SearchMixers(const Mixer& start, const SearchOptions& options,
                                          const support::Control& control);

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_SEARCH_H_
