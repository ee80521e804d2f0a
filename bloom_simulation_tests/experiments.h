// The named experiments of `wormhash simulate`. Each is a list of cases that answers one question.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_EXPERIMENTS_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_EXPERIMENTS_H_

#include <vector>

#include "absl/types/span.h"
#include "wormhash/bloom_simulation_tests/cases.h"

namespace wormhash::simulation {

struct Experiment {
  const char* name;
  const char* summary;
  std::vector<Case> (*cases)();
};

absl::Span<const Experiment> Experiments();

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_EXPERIMENTS_H_
