#include "wormhash/simulator/statistics.h"

#include <algorithm>
#include <cmath>

#include "absl/numeric/int128.h"

namespace wormhash::simulation {
namespace {

constexpr double kMatchingFactor = 1.5;

// Counts reach 10^12, where subtracting lgamma() values needs more precision than a double has.
using Real = long double;

// Returns the incomplete beta function, by evaluating its continued fraction (DLMF 8.17.22) with
// Lentz's method. Converges quickly if `x` is below the mean of Beta(a, b).
Real LowerBetaTail(Real x, Real a, Real b) {
  Real fraction = 1;
  Real c = 1;
  Real d = 0;
  for (int term = 1; term < 1000000; ++term) {
    const Real m = std::floor(term / 2.0L);
    const Real numerator = term % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m);
    const Real step = numerator * x / ((a + term - 1) * (a + term));
    d = 1 / (1 + step * d);
    c = 1 + step / c;
    fraction *= c * d;
    if (std::abs(c * d - 1) < 1e-14L && term > 1) break;
  }
  const Real log_beta = std::lgamma(a) + std::lgamma(b) - std::lgamma(a + b);
  return std::exp(a * std::log(x) + b * std::log1p(-x) - log_beta) / (a * fraction);
}

Real BetaCdf(Real x, Real a, Real b) {
  return x < (a + 1) / (a + b + 2) ? LowerBetaTail(x, a, b) : 1 - LowerBetaTail(1 - x, b, a);
}

}  // namespace

void Tally::AddFilter(uint64_t filter_hits, uint64_t filter_queries) {
  Add({1, filter_queries, filter_hits, absl::uint128(filter_hits) * filter_hits});
}

void Tally::Add(const Tally& other) {
  filters += other.filters;
  queries += other.queries;
  hits += other.hits;
  squared_hits += other.squared_hits;
}

double BetaQuantile(double p, double a, double b) {
  // Bisects on the log-odds of x, so that the result is accurate both near 0 and near 1.
  const auto from_log_odds = [](Real y) { return 1 / (1 + std::exp(-y)); };
  Real low = -80;
  Real high = 40;
  for (int i = 0; i < 44; ++i) {
    const Real middle = (low + high) / 2;
    (BetaCdf(from_log_odds(middle), a, b) < p ? low : high) = middle;
  }
  return static_cast<double>(from_log_odds(high));
}

double StudentCritical(double alpha, double degrees) {
  const double x = BetaQuantile(alpha, degrees / 2, 0.5);
  return std::sqrt(degrees * (1 - x) / x);
}

Interval RateInterval(const Tally& tally, double alpha) {
  if (tally.filters < 2) return {0, 1};
  const auto filters = static_cast<double>(tally.filters);
  const auto queries = static_cast<double>(tally.queries);
  const auto hits = static_cast<double>(tally.hits);
  const double rate = hits / queries;

  double design_effect = 1;
  if (tally.hits > 0 && tally.hits < tally.queries) {
    const absl::uint128 spread =
        tally.squared_hits * tally.filters - absl::uint128(tally.hits) * tally.hits;
    design_effect =
        std::max(1.0, static_cast<double>(spread) / (filters - 1) / (hits * (1 - rate)));
  }
  // `design_effect` is only an estimate, so the interval is widened by scaling the sample size by
  // (z / t)^2. Here z and t are the critical values of the normal and Student's t distributions.
  constexpr double kAsGoodAsNormal = 1e6;
  // Both critical values lose their digits as `alpha` nears 1, but their ratio stops changing.
  const double level = std::min(alpha, 0.999);
  const double shrink = StudentCritical(level, kAsGoodAsNormal) /
                        StudentCritical(level, std::min(filters - 1, kAsGoodAsNormal));
  const double trials = queries / design_effect * shrink * shrink;
  const double successes = rate * trials;
  return {tally.hits == 0 ? 0 : BetaQuantile(alpha / 2, successes, trials - successes + 1),
          tally.hits == tally.queries
              ? 1
              : BetaQuantile(1 - alpha / 2, successes + 1, trials - successes)};
}

Verdict Judge(Interval interval, double expected) {
  if (interval.low > expected) return Verdict::kWorse;
  if (interval.high < expected) return Verdict::kBetter;
  const bool is_narrow =
      interval.high <= kMatchingFactor * expected && kMatchingFactor * interval.low >= expected;
  return is_narrow && !IsSaturated(expected) ? Verdict::kMatches : Verdict::kUndecided;
}

}  // namespace wormhash::simulation
