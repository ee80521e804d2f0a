// Turns the sizes that a user gives into cases, and chooses the sizes that they leave out.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_SWEEP_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_SWEEP_H_

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/bloom_simulation_tests/cases.h"

namespace wormhash::simulation {

// Each list has the values of one flag of the command, and is empty if the flag was not given.
// docs/simulation.md has a table of the sizes that each combination of flags leads to.
struct Sweep {
  std::vector<uint64_t> bits;
  std::vector<uint64_t> probes;
  std::vector<uint64_t> keys;
  std::vector<double> bits_per_key;
  std::vector<double> fp_rates;
};

// Returns a case for every combination of the sweep's values, `sources` and `schemes`. There must
// be at least one source, and all the sources must have the same size().
absl::StatusOr<std::vector<Case>> CasesOf(Sweep sweep, const std::vector<KeySource>& sources,
                                          const std::vector<const Scheme*>& schemes);

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_SWEEP_H_
