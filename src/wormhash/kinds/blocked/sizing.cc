#include <algorithm>
#include <cmath>
#include <map>

#include "wormhash/base/status.h"
#include "wormhash/kinds/blocked/blocked.h"
#include "wormhash/rates/rates.h"
#include "wormhash/rates/search.h"
#include "wormhash/rates/word_limits.h"

namespace wormhash::internal {
namespace {

// Estimates the best number of probes for a blocked filter, given the best number for a standard
// Bloom filter. A blocked filter needs fewer, because most of its false positives come from its
// fullest blocks, and a fuller block does better with fewer probes.
double BlockedProbesGuess(double standard_probes) {
  return std::min(standard_probes, 2.9 * std::pow(standard_probes, 0.55));
}

uint64_t Range(Shape shape) { return shape.bits / kBlockBits; }

class Blocked final : public Sizing {
 public:
  absl::StatusOr<Shape> Round(Shape shape) const override {
    WORMHASH_RETURN_IF_ERROR(CheckBloomProbes(shape));
    WORMHASH_RETURN_IF_ERROR(CheckBits(shape.bits, kBlockBits, kMaxBits));
    return Shape{kBlockBits * OddRange::AtMost(Range(shape)).size(), shape.probes};
  }

  absl::StatusOr<Shape> ForRate(uint64_t keys, double fp_rate) const override {
    std::map<int, rates::BlockedRate> rates;
    const auto rate = [&](uint64_t blocks, int probes) {
      return rates.try_emplace(probes, kUsedBits, probes).first->second(blocks, keys) +
             rates::CollisionRate(64, keys);
    };
    // `entropy` is used only for the search's initial guesses. It is capped at 64 bits, because a
    // larger value would make those guesses overflow.
    const double entropy = std::min(64.0, -std::log2(fp_rate));
    // The guess deliberately overestimates the number of blocks. More blocks mean fewer keys in
    // each block, which makes the false-positive rate cheaper to compute.
    const auto blocks_guess = [&](int /*probes*/) {
      return static_cast<double>(keys) * std::max(0.2, 1.44 * entropy) *
             std::exp2(entropy * entropy / 700) / kUsedBits;
    };
    const auto least = rates::LeastOddShape(fp_rate, kMaxBits / kBlockBits,
                                            BlockedProbesGuess(entropy), blocks_guess, rate);
    if (!least) return TooLarge(keys, fp_rate);
    return Shape{kBlockBits * least->range, least->probes};
  }

  absl::StatusOr<Shape> ForMemory(uint64_t keys, uint64_t bytes) const override {
    WORMHASH_RETURN_IF_ERROR(CheckBudget(bytes, kBlockBits / 8));
    const uint64_t bits = kBlockBits * OddRange::AtMost(8 * bytes / kBlockBits).size();
    const double guess =
        0.69 * static_cast<double>(bits) / static_cast<double>(std::max<uint64_t>(keys, 1));
    return Shape{bits, rates::BestProbes(BlockedProbesGuess(guess), [&](int probes) {
                   return TotalRate({bits, probes}, keys);
                 })};
  }

  double ExpectedRate(Shape shape, uint64_t keys) const override {
    return rates::BlockedRate(kUsedBits, shape.probes)(Range(shape), keys);
  }
};

}  // namespace

const Sizing& BlockedSizing() {
  static constexpr Blocked kSizing;
  return kSizing;
}

}  // namespace wormhash::internal
