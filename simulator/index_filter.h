// A Bloom filter whose probes come from a function. The schemes that users give to SimulateScheme()
// run in it, and so do the command's rival schemes.

#ifndef WORMHASH_SIMULATOR_INDEX_FILTER_H_
#define WORMHASH_SIMULATOR_INDEX_FILTER_H_

#include <memory>

#include "absl/status/status.h"
#include "wormhash/internal/simulated.h"
#include "wormhash/simulator/hash_trial.h"
#include "wormhash/sizing.h"

namespace wormhash::simulation {

// Returns an empty filter of `shape`. Its inserts and queries fail with OutOfRange if they would
// use an index beyond the filter. SimulationOptions explains `takes_short_spans`.
std::unique_ptr<SchemeFilter> NewIndexFilter(Shape shape, internal::BatchScheme scheme,
                                             bool takes_short_spans);

// Like NewIndexFilter(), for a function that takes short spans, as SimulateScheme() would call it.
template <typename Scheme>
std::unique_ptr<SchemeFilter> NewFilterOfShortSpans(Shape shape, Scheme scheme) {
  return NewIndexFilter(shape, internal::InBatches(scheme), /*takes_short_spans=*/true);
}

}  // namespace wormhash::simulation

#endif  // WORMHASH_SIMULATOR_INDEX_FILTER_H_
