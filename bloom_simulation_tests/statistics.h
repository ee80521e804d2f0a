// Intervals and verdicts for a rate that is measured on many filters.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_STATISTICS_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_STATISTICS_H_

#include <cstdint>

#include "absl/numeric/int128.h"

namespace wormhash::simulation {

// All integers, so the order in which filters finish changes nothing.
struct Tally {
  void AddFilter(uint64_t filter_hits, uint64_t filter_queries);
  void Add(const Tally& other);

  uint64_t filters = 0;  // Each with the same number of queries.
  uint64_t queries = 0;
  uint64_t hits = 0;
  absl::uint128 squared_hits = 0;
};

struct Interval {
  double low;
  double high;
};

// Misses the true rate with a chance of at most about `alpha`. This is Korn and
// Graubard's interval for clustered counts: Clopper and Pearson's exact one,
// with the number of queries reduced by how much more the filters differ than
// chance alone would make them.
Interval RateInterval(const Tally& tally, double alpha);

enum class Verdict { kMatches, kWorse, kBetter, kUndecided };

// "Matches" takes an interval that holds the expected rate and lies within a
// factor of 1.5 of it.
Verdict Judge(Interval interval, double expected);
const char* VerdictName(Verdict verdict);

// The x that a Beta(a, b) variable stays below with the chance p.
double BetaQuantile(double p, double a, double b);

// The t that the size of a Student variable exceeds with the chance `alpha`.
double StudentCritical(double alpha, double degrees);

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_STATISTICS_H_
