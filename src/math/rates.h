// Exact mean false-positive rates under independent probes.
//
// The textbook (1 - e^(-kn/m))^k is too low for small filters, and the usual
// exact formula is an alternating sum that loses its digits in doubles. Here a
// rate is a sum of positive terms: over how many probes or keys fall near the
// query, times the chance that so many cover it.

#ifndef WORMHASH_SRC_MATH_RATES_H_
#define WORMHASH_SRC_MATH_RATES_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "wormhash/internal/geometry.h"

namespace wormhash::internal {

// The chance that a query passes after each step of `throws_per_step` uniform
// throws into `cells` cells. The query is `probes` independent picks from
// `query_range` bits, and those that it picks are among the cells.
class CoverCurve {
 public:
  CoverCurve(uint64_t query_range, int probes, uint64_t cells, int throws_per_step);

  double operator()(uint64_t steps);

 private:
  size_t probes_;
  int throws_per_step_;
  double per_cell_;
  // [u]: the chance that u bits of the query are unset.
  std::array<double, kMaxProbes + 2> unset_{};
  std::vector<double> curve_;
};

// Any number of bits, odd or even.
double StandardRate(uint64_t bits, int probes, uint64_t keys);

// Keeps what it has computed, so that a search over sizes is quick.
class BlockedRate {
 public:
  BlockedRate(uint64_t block_bits, int probes) : curve_(block_bits, probes, block_bits, probes) {}

  double operator()(uint64_t blocks, uint64_t keys);

 private:
  CoverCurve curve_;
};

double SplitBlockRate(uint64_t blocks, uint64_t keys);
double CuckooRate(uint64_t buckets, int fingerprint_bits, uint64_t keys);

}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_MATH_RATES_H_
