// Times the inserts and queries of a simulation's rows.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_TIMING_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_TIMING_H_

#include <vector>

#include "absl/status/status.h"
#include "wormhash/bloom_simulation_tests/cases.h"

namespace wormhash::simulation {

// Returns InvalidArgument if one of `cases` never builds a whole filter.
absl::Status CheckCanBeTimed(const std::vector<Case>& cases);

// Sets the speed of every result, on the calling thread. Each time is the median of several rounds,
// in which the rows take turns. If `control` stops the run, no result gets a speed.
absl::Status TimeRows(std::vector<Result>& results, const support::Control& control);

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_TIMING_H_
