// Measures false-positive rates on many fresh filters.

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

// One row of a report.
struct Case {
  const Scheme* scheme;
  Shape asked;
  uint64_t keys;
  KeySource source;
  // By default there are enough queries to expect this many hits, up to a cap.
  double wanted_hits = 10000;
  uint64_t query_cap = 500'000'000;
  std::optional<double> target = std::nullopt;  // The rate that the shape was sized for.
  // If set, each "filter" is one random block of a filter of this kind.
  std::optional<FilterKind> one_block_of = std::nullopt;
};

struct Settings {
  uint64_t seed = 0;
  // The chance that all the intervals of a run hold their true rates.
  double confidence = 0.999;
  std::optional<uint64_t> queries;
  // Adds filters until half the interval is this share of the rate, or until
  // there have been max_queries.
  std::optional<double> precision;
  uint64_t max_queries = 10'000'000'000;
};

struct Result {
  double measured() const;
  // Whether a filter of the library, behind one of its hashers, did badly.
  bool goes_against_library() const;

  Case row;
  Shape shape;  // As used.
  double expected = 0;
  Tally tally{};
  uint64_t false_negatives = 0;
  Interval interval{0, 1};
  Verdict verdict = Verdict::kUndecided;
  bool hit_query_cap = false;
};

// The keys that fill half the bits.
uint64_t OptimalKeys(uint64_t bits, int probes);

// Checks all the cases before it runs any. The counts depend on the seed, and
// not on the threads. If stopped, returns the rows that have a finished filter.
absl::StatusOr<std::vector<Result>> Simulate(const std::vector<Case>& cases,
                                             const Settings& settings,
                                             const support::Control& control);

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_RUNNER_H_
