#include <optional>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/kinds/sectorized/sectorized.h"
#include "wormhash/rates/rates.h"
#include "wormhash/rates/search.h"

namespace wormhash::internal {
namespace {

constexpr int kProbeCounts[] = {4, 8, 16};

uint64_t BlockBits(int probes) { return 64 * SectorizedLayout::BlockWords(probes); }

class Sectorized final : public Sizing {
 public:
  absl::StatusOr<Shape> Round(Shape shape) const override {
    if (shape.probes != 4 && shape.probes != 8 && shape.probes != 16) {
      return absl::InvalidArgumentError(
          absl::StrCat("a sectorized filter has 4, 8 or 16 probes, not ", shape.probes));
    }
    const uint64_t block = BlockBits(shape.probes);
    WORMHASH_RETURN_IF_ERROR(CheckBloomProbes(shape));
    WORMHASH_RETURN_IF_ERROR(CheckBits(shape.bits, block, kMaxBits));
    return Shape{block * OddRange::AtMost(shape.bits / block).size(), shape.probes};
  }

  absl::StatusOr<Shape> ForRate(uint64_t keys, double fp_rate) const override {
    std::optional<Shape> best;
    for (const int probes : kProbeCounts) {
      const uint64_t block = BlockBits(probes);
      const auto shape = [&](uint64_t pairs) { return Shape{block * (2 * pairs + 1), probes}; };
      const auto pairs =
          rates::LeastMeeting(keys / 32, (kMaxBits / block - 1) / 2,
                              [&](uint64_t x) { return TotalRate(shape(x), keys) <= fp_rate; });
      if (pairs && (!best || shape(*pairs).bits < best->bits)) best = shape(*pairs);
    }
    if (!best) return TooLarge(keys, fp_rate);
    return *best;
  }

  absl::StatusOr<Shape> ForMemory(uint64_t keys, uint64_t bytes) const override {
    WORMHASH_RETURN_IF_ERROR(CheckBudget(bytes, BlockBits(4) / 8));
    Shape best = *Round({8 * bytes, 4});
    for (const int probes : kProbeCounts) {
      const absl::StatusOr<Shape> shape = Round({8 * bytes, probes});
      if (shape.ok() && TotalRate(*shape, keys) < TotalRate(best, keys)) best = *shape;
    }
    return best;
  }

  double ExpectedRate(Shape shape, uint64_t keys) const override {
    return rates::SectorizedRate(shape.bits / BlockBits(shape.probes), shape.probes, keys);
  }
};

}  // namespace

const Sizing& SectorizedSizing() {
  static constexpr Sectorized kSizing;
  return kSizing;
}

}  // namespace wormhash::internal
