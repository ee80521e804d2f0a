// Finds the common mistakes in a user's scheme, before the simulation relies on that scheme.

#ifndef WORMHASH_SIMULATOR_SCHEME_CHECK_H_
#define WORMHASH_SIMULATOR_SCHEME_CHECK_H_

#include "absl/status/status.h"
#include "wormhash/internal/simulated.h"
#include "wormhash/simulate.h"

namespace wormhash::simulation {

// Tries `scheme` on some hashes. Returns an error if it writes too few or too many indices, does
// not give the same indices twice, or does not behave as `options` say.
absl::Status CheckScheme(Shape shape, const internal::BatchScheme& scheme,
                         const SimulationOptions& options);

}  // namespace wormhash::simulation

#endif  // WORMHASH_SIMULATOR_SCHEME_CHECK_H_
