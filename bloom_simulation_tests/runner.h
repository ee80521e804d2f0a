// Measures false-positive rates by building and querying many independent filters.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_RUNNER_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_RUNNER_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/bloom_simulation_tests/key_source.h"
#include "wormhash/bloom_simulation_tests/schemes.h"
#include "wormhash/bloom_simulation_tests/statistics.h"
#include "wormhash/support/parallel.h"

namespace wormhash::simulation {

// One configuration to measure, which becomes one row of the report.
struct Case {
  const Scheme* scheme;
  Shape asked;
  uint64_t keys;
  KeySource source;
  // By default, a case runs enough queries to expect `wanted_hits` false positives, but at most
  // `query_cap` queries.
  double wanted_hits = 10000;
  uint64_t query_cap = 500'000'000;
  std::optional<double> target = std::nullopt;  // The rate that the shape was sized for.
  // If set, each trial fills only one random block of a filter of this kind. See BlockSampler.
  std::optional<FilterKind> one_block_of = std::nullopt;
};

struct Settings {
  uint64_t seed = 0;
  // The probability that all the confidence intervals of a run contain their true rates.
  double confidence = 0.999;
  std::optional<uint64_t> queries;
  // If set, more filters are measured until the confidence interval's half-width is at most this
  // fraction of the measured rate, or until `max_queries` is reached.
  std::optional<double> precision;
  uint64_t max_queries = 10'000'000'000;
};

struct Result {
  double measured() const;
  // Returns whether one of the library's own filters failed. Any false negative is a failure. With
  // hashed keys, so is a false-positive rate significantly above `expected` or `row.target`.
  bool goes_against_library() const;

  Case row;
  Shape shape;  // The shape actually used, which may differ from `row.asked`.
  double expected = 0;
  Tally tally{};
  uint64_t false_negatives = 0;
  Interval interval{0, 1};
  Verdict verdict = Verdict::kUndecided;
  bool hit_query_cap = false;
};

// Returns the number of keys that sets about half the bits of a Bloom filter.
uint64_t OptimalKeys(uint64_t bits, int probes);

// Validates all the cases, and then runs them. The results depend on the seed, but not on the
// number of threads. If `control` stops the run, cases that measured no filter are left out.
absl::StatusOr<std::vector<Result>> Simulate(const std::vector<Case>& cases,
                                             const Settings& settings,
                                             const support::Control& control);

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_RUNNER_H_
