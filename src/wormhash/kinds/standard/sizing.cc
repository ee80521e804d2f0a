#include <algorithm>
#include <cmath>

#include "wormhash/base/status.h"
#include "wormhash/kinds/standard/standard.h"
#include "wormhash/rates/rates.h"
#include "wormhash/rates/search.h"
#include "wormhash/rates/word_limits.h"
#include "wormhash/worm.h"

namespace wormhash::internal {
namespace {

// Returns the false-positive rate, ignoring the chance that a key's probe sequence repeats itself
// (a short cycle). That chance jumps up and down as `bits` grows, whereas the search for a size
// needs a rate that falls steadily.
double SmoothRate(uint64_t bits, int probes, uint64_t keys) {
  return rates::StandardRate(bits, probes, keys) + rates::OverlapRate(64, bits, probes, keys);
}

class Standard final : public Sizing {
 public:
  absl::StatusOr<Shape> Round(Shape shape) const override {
    WORMHASH_RETURN_IF_ERROR(CheckBloomProbes(shape));
    WORMHASH_RETURN_IF_ERROR(CheckBits(shape.bits, 1, kMaxBits));
    return Shape{OddRange::AtMost(shape.bits).size(), shape.probes};
  }

  absl::StatusOr<Shape> ForRate(uint64_t keys, double fp_rate) const override {
    const auto textbook_bits = [&](int probes) {
      return -static_cast<double>(keys) * probes / std::log1p(-std::pow(fp_rate, 1.0 / probes));
    };
    const auto rate = [&](uint64_t bits, int probes) { return SmoothRate(bits, probes, keys); };
    const auto least =
        rates::LeastOddShape(fp_rate, kMaxBits, 0.5 - std::log2(fp_rate), textbook_bits, rate);
    if (!least) return TooLarge(keys, fp_rate);
    // The search above ignored short cycles (probe sequences that repeat themselves), which raise
    // the false-positive rate. They matter if the size is next to a multiple of a high power of
    // two, or if `fp_rate` was only just met. This loop adds bits to make up for them.
    Shape shape{least->range, least->probes};
    for (uint64_t step = 2; rate(shape.bits, shape.probes) +
                                2 * rates::ShortCycleRate(64, shape.bits, shape.probes, keys) >
                            fp_rate;
         step *= 2) {
      shape.bits += step;
      if (shape.bits > kMaxBits) return TooLarge(keys, fp_rate);
    }
    return shape;
  }

  absl::StatusOr<Shape> ForMemory(uint64_t keys, uint64_t bytes) const override {
    WORMHASH_RETURN_IF_ERROR(CheckBudget(bytes, 8));
    uint64_t bits = bytes / 8 * 64 - 1;
    const double guess =
        0.69 * static_cast<double>(bits) / static_cast<double>(std::max<uint64_t>(keys, 1));
    const int probes = rates::BestProbes(guess, [&](int k) { return SmoothRate(bits, k, keys); });
    // A memory budget is often a power of two, which makes `bits` 2^j - 1. At that size, probe
    // sequences repeat unusually often, so the next smaller odd size may have a lower rate.
    const auto rate = [&](uint64_t m) {
      return SmoothRate(m, probes, keys) + 2 * rates::ShortCycleRate(64, m, probes, keys);
    };
    if (rate(bits - 2) < rate(bits)) bits -= 2;
    return Shape{bits, probes};
  }

  double RateFromHashWidth(Shape shape, uint64_t keys) const override {
    return rates::OverlapRate(64, shape.bits, shape.probes, keys) +
           rates::ShortCycleRate(64, shape.bits, shape.probes, keys);
  }

  double ExpectedRate(Shape shape, uint64_t keys) const override {
    return rates::StandardRate(shape.bits, shape.probes, keys);
  }
};

}  // namespace

const Sizing& StandardSizing() {
  static constexpr Standard kSizing;
  return kSizing;
}

}  // namespace wormhash::internal
