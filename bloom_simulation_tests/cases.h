// Runs the cases of `wormhash simulate`, each of which is one scheme at one size.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_CASES_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_CASES_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/bloom_simulation_tests/schemes.h"
#include "wormhash/simulator/key_source.h"
#include "wormhash/simulator/runner.h"
#include "wormhash/support/parallel.h"

namespace wormhash::simulation {

// One configuration to measure, which becomes one row of the report.
struct Case {
  const Scheme* scheme;
  Shape asked;
  uint64_t keys;
  KeySource source;
  Effort effort = {};
  std::optional<double> target = std::nullopt;  // The rate that the shape was sized for.
  // If set, each trial fills only one random block of a filter of this kind. See block_sampler.h.
  std::optional<FilterKind> one_block_of = std::nullopt;
  // These are the values of a user's flags, which the report repeats.
  std::optional<int> given_probes = std::nullopt;
  std::optional<double> given_bits_per_key = std::nullopt;
  // Whether the user gave the keys, and the filter kept the default size all the same.
  bool is_unsized = false;
};

struct Speed {
  double insert_ns;
  double query_ns;
};

struct Result : Measurement {
  // Returns whether one of the library's own filters failed. Any false negative is a failure. With
  // one of the library's hashers, so is a rate significantly above `expected` or `row.target`.
  bool goes_against_library() const;

  Case row;
  Shape shape;  // The shape actually used, which may differ from `row.asked`.
  double expected = 0;
  std::optional<Speed> speed = std::nullopt;  // TimeRows() sets this.
};

// About half the bits of a Bloom filter are set once it has had this many probes for each bit.
inline constexpr double kHalfFullLoad = 0.693;

// Returns the number of keys that sets about half the bits of a Bloom filter.
uint64_t OptimalKeys(uint64_t bits, int probes);

// Validates all the cases, and then runs them. The results depend on the seed, but not on the
// number of threads. If `control` stops the run, cases that measured no filter are left out.
absl::StatusOr<std::vector<Result>> Simulate(const std::vector<Case>& cases,
                                             const Settings& settings,
                                             const support::Control& control);

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_CASES_H_
