// Confidence intervals and verdicts for a false-positive rate that is measured on many filters.

#ifndef WORMHASH_SIMULATOR_STATISTICS_H_
#define WORMHASH_SIMULATOR_STATISTICS_H_

#include <cstdint>

#include "absl/numeric/int128.h"
#include "wormhash/simulate.h"

namespace wormhash::simulation {

// Counts summed over filters. They are integers, so the order of summation does not affect them.
struct Tally {
  void AddFilter(uint64_t filter_hits, uint64_t filter_queries);
  void Add(const Tally& other);

  uint64_t filters = 0;  // Every filter must get the same number of queries.
  uint64_t queries = 0;
  uint64_t hits = 0;
  absl::uint128 squared_hits = 0;
};

struct Interval {
  double low;
  double high;
};

// Returns a confidence interval that misses the true rate with a probability of at most about
// `alpha`. The method is Korn and Graubard's, for clustered counts: it divides the number of
// queries by the "design effect", and then takes Clopper and Pearson's exact interval. The design
// effect is the observed variance between filters divided by the binomial variance.
Interval RateInterval(const Tally& tally, double alpha);

// Returns whether a filter with this expected rate is too full to be worth judging. With one probe,
// a Bloom filter that has half its bits set has the rate 0.5, so the limit is a little above that.
inline bool IsSaturated(double expected) { return expected > 0.55; }

// Compares a measured interval with the `expected` rate. Returns kMatches only if the interval
// contains `expected`, and both its ends are within a factor of 1.5 of `expected`, and the filter
// is not saturated.
Verdict Judge(Interval interval, double expected);

// Returns the x for which a Beta(a, b) variable is below x with probability `p`.
double BetaQuantile(double p, double a, double b);

// Returns the two-sided critical value of Student's t distribution: P(|T| > t) = `alpha`.
double StudentCritical(double alpha, double degrees);

}  // namespace wormhash::simulation

#endif  // WORMHASH_SIMULATOR_STATISTICS_H_
