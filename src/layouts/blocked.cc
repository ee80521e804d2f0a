#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "base/rates.h"
#include "base/search.h"
#include "base/status.h"
#include "base/word_limits.h"
#include "src/kernels/kernels.h"
#include "src/layouts/rules.h"
#include "wormhash/internal/blocked_layout.h"

namespace wormhash::internal {
namespace {

constexpr uint64_t kBlockBits = BlockedLayout::kBlockBits;
constexpr uint64_t kBlockWords = BlockedLayout::kBlockWords;
constexpr uint64_t kUsedBits = BlockedLayout::kUsedBits;

// The best probe count, given a standard filter's. Crowded blocks dominate the
// rate, and they favour fewer probes.
double BlockedProbesGuess(double standard_probes) {
  return std::min(standard_probes, 2.9 * std::pow(standard_probes, 0.55));
}

class Blocked final : public LayoutRules {
 public:
  const char* name() const override { return "blocked"; }

  absl::StatusOr<Shape> Round(Shape shape) const override {
    WORMHASH_RETURN_IF_ERROR(CheckBloomProbes(shape));
    WORMHASH_RETURN_IF_ERROR(CheckBits(shape.bits, kBlockBits, kMaxBits));
    return Shape{kBlockBits * OddRange::AtMost(Range(shape)).size(), shape.probes};
  }

  absl::StatusOr<Shape> ForCapacity(uint64_t keys, double fp_rate,
                                    ParquetSizes /*sizes*/) const override {
    std::map<int, base::BlockedRate> rates;
    const auto rate = [&](uint64_t blocks, int probes) {
      return rates.try_emplace(probes, kUsedBits, probes).first->second(blocks, keys) +
             base::CollisionRate(64, keys);
    };
    // Only the guesses use this, and beyond a word they would overflow.
    const double entropy = std::min(64.0, -std::log2(fp_rate));
    // Errs high, since a curve is cheaper to compute for lighter loads.
    const auto blocks_guess = [&](int /*probes*/) {
      return static_cast<double>(keys) * std::max(0.2, 1.44 * entropy) *
             std::exp2(entropy * entropy / 700) / kUsedBits;
    };
    const auto least = base::LeastOddShape(fp_rate, kMaxBits / kBlockBits,
                                           BlockedProbesGuess(entropy), blocks_guess, rate);
    if (!least) return TooLarge(keys, fp_rate);
    return Shape{kBlockBits * least->range, least->probes};
  }

  absl::StatusOr<Shape> ForMemory(uint64_t keys, uint64_t bytes,
                                  ParquetSizes /*sizes*/) const override {
    WORMHASH_RETURN_IF_ERROR(CheckBudget(bytes, kBlockBits / 8));
    const uint64_t bits = kBlockBits * OddRange::AtMost(8 * bytes / kBlockBits).size();
    const double guess =
        0.69 * static_cast<double>(bits) / static_cast<double>(std::max<uint64_t>(keys, 1));
    return Shape{bits, base::BestProbes(BlockedProbesGuess(guess), [&](int probes) {
                   return ExpectedRate({bits, probes}, keys) + base::CollisionRate(64, keys);
                 })};
  }

  uint64_t Range(Shape shape) const override { return shape.bits / kBlockBits; }

  double ExpectedRate(Shape shape, uint64_t keys) const override {
    return base::BlockedRate(kUsedBits, shape.probes)(Range(shape), keys);
  }

  double KeyCount(const Geometry& filter) const override {
    const double in_block = 1 - std::pow(1 - 1.0 / kUsedBits, filter.probes);
    return KeysFromSetBits({filter.words, kBlockWords * filter.range}, kUsedBits * filter.range,
                           in_block / static_cast<double>(filter.range));
  }

  double CurrentRate(const Geometry& filter) const override {
    std::array<uint64_t, kUsedBits + 1> blocks_by_set_bits{};
    for (uint64_t block = 0; block < filter.range; ++block) {
      ++blocks_by_set_bits[std::min(kUsedBits,
                                    CountSetBits(filter.words + kBlockWords * block, kBlockWords))];
    }
    double sum = 0;
    for (size_t set = 1; set <= kUsedBits; ++set) {
      sum += static_cast<double>(blocks_by_set_bits[set]) *
             std::pow(static_cast<double>(set) / kUsedBits, filter.probes);
    }
    return sum / static_cast<double>(filter.range);
  }

  absl::Status Insert(const Geometry& filter, const HashStream& hashes) const override {
    InsertBlocked(filter, hashes);
    return absl::OkStatus();
  }

  void Query(const Geometry& filter, const HashStream& hashes, bool* answers) const override {
    QueryBlocked(filter, hashes, answers);
  }
};

}  // namespace

const LayoutRules& BlockedRules() {
  static constexpr Blocked kRules;
  return kRules;
}

}  // namespace wormhash::internal
