// Measures false-positive rates by building and querying many independent filters, on many threads.

#ifndef WORMHASH_SIMULATOR_RUNNER_H_
#define WORMHASH_SIMULATOR_RUNNER_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/simulator/statistics.h"
#include "wormhash/support/parallel.h"

namespace wormhash::simulation {

struct Counts {
  uint64_t false_positives = 0;
  uint64_t false_negatives = 0;
};

// A Trial builds and queries one filter at a time. Each thread has a Trial of its own.
class Trial {
 public:
  virtual ~Trial() = default;

  // Fills a new filter with keys that `seed` picks, and queries those keys and `queries` others.
  // Once `control` has stopped, this may return early, and its counts are ignored.
  virtual absl::StatusOr<Counts> Run(uint64_t seed, uint64_t queries,
                                     const support::Control& control) = 0;
};

// Says how long a job runs by default: enough queries to expect `wanted_hits` false positives, but
// at most `query_cap` queries.
struct Effort {
  double wanted_hits = 10000;
  uint64_t query_cap = 500'000'000;
};

// A Job describes one rate to measure.
struct Job {
  std::function<absl::StatusOr<std::unique_ptr<Trial>>()> make_trial;
  const char* name = nullptr;  // If this is set, it is put before the error of a trial.
  double expected = 0;         // The rate with which the verdict compares the measured one.
  uint64_t keys = 0;           // The number of keys in each filter.
  // The number of other keys that there are, which limits the queries of one filter.
  uint64_t absent_keys = ~uint64_t{0};
  // Whether a trial inserts all `keys` keys. If not, a trial costs about as much as its queries.
  bool inserts_every_key = true;
  uint64_t trial_bytes = 1;  // The memory that one Trial needs, which limits the number of threads.
  Effort effort;
  // This number and the run's seed decide the job's keys. By default it is the job's position.
  std::optional<uint64_t> stream;
};

inline constexpr uint64_t kMostQueries = 100'000'000'000'000;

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

struct Measurement {
  double measured() const;

  Tally tally{};
  uint64_t false_negatives = 0;
  Interval interval{0, 1};
  Verdict verdict = Verdict::kUndecided;
  bool hit_query_cap = false;
};

// Returns the number of bytes that all the trials of a job may use together.
uint64_t UsableMemory();

// Returns InvalidArgument if a filter of `bits` bits needs more than UsableMemory().
absl::Status CheckMemoryForBits(uint64_t bits);

// Runs the jobs in order. The results, and the error of a trial that fails, depend on the seed but
// not on the number of threads. If `control` stops the run, the last jobs get no measurement.
absl::StatusOr<std::vector<Measurement>> Measure(const std::vector<Job>& jobs,
                                                 const Settings& settings,
                                                 const support::Control& control);

}  // namespace wormhash::simulation

#endif  // WORMHASH_SIMULATOR_RUNNER_H_
