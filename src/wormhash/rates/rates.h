// Exact expected false-positive rates, assuming that a key's probes are independent.
//
// The textbook formula (1 - e^(-kn/m))^k is too low for small filters, and the usual exact formula
// is an alternating sum that loses its precision in doubles. This file instead sums positive terms:
// P(i probes or keys land in the part of the filter that a query reads) * P(they set all of the
// query's bits), for every i.

#ifndef WORMHASH_RATES_RATES_H_
#define WORMHASH_RATES_RATES_H_

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "wormhash/rates/search.h"

namespace wormhash::rates {

inline constexpr double kNegligible = 1e-13;

// Returns the expected value of curve(i), where i is Binomial(`trials`, `chance`). `curve` must be
// non-decreasing and within [0, 1]. The probability of each i is computed from that of its
// neighbour, working outwards from the mode, which avoids both underflow and factorials.
template <typename Curve>
double BinomialMean(double trials, double chance, Curve&& curve) {
  // Skip the sum: 25,000 probes all but surely set every bit of even a 512-bit block.
  if (trials * chance > 25000) return 1;
  if (chance >= 1) return curve(static_cast<uint64_t>(trials));
  const double odds = chance / (1 - chance);
  const auto mode = static_cast<uint64_t>((trials + 1) * chance);
  double weights = 1;
  double sum = curve(mode);
  double weight = 1;
  for (uint64_t i = mode + 1; weight > kNegligible * sum; ++i) {
    const auto count = static_cast<double>(i);
    weight *= odds * std::max(0.0, trials - count + 1) / count;
    weights += weight;
    sum += weight * curve(i);
  }
  weight = 1;
  for (uint64_t i = mode; i > 0 && weight > kNegligible; --i) {
    const auto count = static_cast<double>(i);
    weight *= count / (odds * (trials - count + 1));
    weights += weight;
    sum += weight * curve(i - 1);
  }
  return sum / weights;
}

// Computes the probability that all of a query's bits are set after a given number of steps. The
// query picks `probes` bits at random from `query_range` bits, and may pick a bit twice. Each step
// sets `throws_per_step` random bits among `cells` bits, which include all of the query's bits.
class CoverCurve {
 public:
  CoverCurve(uint64_t query_range, int probes, uint64_t cells, int throws_per_step);

  double operator()(uint64_t steps);

 private:
  size_t probes_;
  int throws_per_step_;
  double per_cell_;
  // unset_[u] is the probability that exactly u distinct bits of the query are still unset.
  std::array<double, kMaxProbes + 2> unset_{};
  std::vector<double> curve_;
};

inline CoverCurve::CoverCurve(uint64_t query_range, int probes, uint64_t cells, int throws_per_step)
    : probes_(static_cast<size_t>(probes)),
      throws_per_step_(throws_per_step),
      per_cell_(1 / static_cast<double>(cells)),
      curve_{0} {
  // No bit is set yet, so unset_[u] starts as the chance that the query has u distinct bits.
  const auto range = static_cast<double>(query_range);
  unset_[1] = 1;
  for (size_t probe = 2; probe <= probes_; ++probe) {
    for (size_t u = probe; u > 0; --u) {
      const auto distinct = static_cast<double>(u);
      unset_[u] =
          (unset_[u] * distinct + unset_[u - 1] * std::max(0.0, range - distinct + 1)) / range;
    }
  }
}

inline double CoverCurve::operator()(uint64_t steps) {
  while (curve_.size() <= steps) {
    if (curve_.back() > 1 - 1e-11) return 1;
    for (int i = 0; i < throws_per_step_; ++i) {
      double leaving = 0;
      double chance = 0;
      for (size_t u = 0; u <= probes_; ++u) {
        chance += per_cell_;
        const double arriving = unset_[u + 1] * chance;
        unset_[u] += arriving - leaving;
        leaving = arriving;
      }
    }
    curve_.push_back(unset_[0]);
  }
  return curve_[steps];
}

// Returns the false-positive rate of a standard Bloom filter. `bits` may be odd or even.
inline double StandardRate(uint64_t bits, int probes, uint64_t keys) {
  const uint64_t cells = std::min(bits, static_cast<uint64_t>(probes));
  return BinomialMean(static_cast<double>(keys) * probes,
                      static_cast<double>(cells) / static_cast<double>(bits),
                      CoverCurve(bits, probes, cells, 1));
}

// Computes the false-positive rate of a blocked Bloom filter. It caches intermediate results, so
// that a search over many sizes is fast.
class BlockedRate {
 public:
  BlockedRate(uint64_t block_bits, int probes) : curve_(block_bits, probes, block_bits, probes) {}

  double operator()(uint64_t blocks, uint64_t keys) {
    return BinomialMean(static_cast<double>(keys), 1 / static_cast<double>(blocks), curve_);
  }

 private:
  CoverCurve curve_;
};

// Returns the probability that `load` keys in one block set all of a query's bits. The block has
// `sectors` parts of `sector_bits` bits each, and a key sets one bit in each part.
inline double SectorsCovered(uint64_t load, int sectors, int sector_bits) {
  return std::pow(1 - std::pow(1 - 1.0 / sector_bits, static_cast<double>(load)), sectors);
}

inline double SectorizedRate(uint64_t blocks, int probes, uint64_t keys) {
  return BinomialMean(
      static_cast<double>(keys), 1 / static_cast<double>(blocks),
      [=](uint64_t load) { return SectorsCovered(load, probes, probes == 16 ? 32 : 64); });
}

inline double SplitBlockRate(uint64_t blocks, uint64_t keys) {
  return BinomialMean(static_cast<double>(keys), 1 / static_cast<double>(blocks),
                      [](uint64_t load) {
                        const double covered = SectorsCovered(load, 8, 32);
                        // Add the chance that the query and a key in its block agree in the 32 hash
                        // bits that choose which bits to set.
                        return covered + (1 - covered) * static_cast<double>(load) * 0x1p-32;
                      });
}

inline double CuckooRate(uint64_t buckets, int fingerprint_bits, uint64_t keys) {
  if (keys == 0) return 0;
  // A key collides with the query if it has the same fingerprint, and its first bucket is one of
  // the query's two buckets. With probability `1 / count` those two are the same bucket, so on
  // average a query has `2 - 1 / count` distinct buckets.
  const auto count = static_cast<double>(buckets);
  const double collision = (2 - 1 / count) / count / (std::ldexp(1, fingerprint_bits) - 1);
  return -std::expm1(static_cast<double>(keys) * std::log1p(-collision));
}

}  // namespace wormhash::rates

#endif  // WORMHASH_RATES_RATES_H_
