#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/kinds/cuckoo/cuckoo.h"
#include "wormhash/rates/rates.h"
#include "wormhash/rates/search.h"

namespace wormhash::internal {
namespace {

constexpr int kMinWidth = 8;
constexpr int kMaxWidth = 32;
constexpr uint64_t kMaxBuckets = 0xffffffff;

uint64_t BucketBits(int width) { return kSlots * static_cast<uint64_t>(width); }

Shape ShapeOf(uint64_t buckets, int width) { return {buckets * BucketBits(width), 2, width}; }

// Returns the number of buckets needed for `keys` keys. A large table is sized to be 95% full. A
// small table gets more spare room, because chance matters more in it: inserts may start to fail at
// a much lower load, for example when a few keys overfill one bucket.
uint64_t BucketsToHold(uint64_t keys) {
  if (keys <= kSlots) return 1;
  const auto count = static_cast<double>(keys);
  const double slots = std::max(count / 0.95, count / 0.97 + 6 * std::sqrt(count) + 32);
  return OddRange::AtLeast(static_cast<uint64_t>(std::ceil(slots / kSlots))).size();
}

uint64_t Buckets(Shape shape) { return shape.bits / BucketBits(shape.fingerprint_bits); }

class Cuckoo final : public Sizing {
 public:
  absl::StatusOr<Shape> Round(Shape shape) const override {
    const int width = shape.fingerprint_bits;
    if (width < kMinWidth || width > kMaxWidth) {
      return absl::InvalidArgumentError(
          absl::StrCat("fingerprint bits must be ", kMinWidth, " to ", kMaxWidth, ", not ", width));
    }
    if (shape.probes != 2) {
      return absl::InvalidArgumentError(
          absl::StrCat("a cuckoo filter has 2 probes, not ", shape.probes));
    }
    WORMHASH_RETURN_IF_ERROR(
        CheckBits(shape.bits, BucketBits(width), BucketBits(width) * (kMaxBuckets + 1)));
    return ShapeOf(OddRange::AtMost(Buckets(shape)).size(), width);
  }

  absl::StatusOr<Shape> ForRate(uint64_t keys, double fp_rate) const override {
    const uint64_t least = BucketsToHold(keys);
    if (least > kMaxBuckets) return TooLarge(keys, fp_rate);
    std::optional<Shape> best;
    for (int width = kMaxWidth; width >= kMinWidth; --width) {
      const auto steps = rates::LeastMeeting(0, (kMaxBuckets - least) / 2, [&](uint64_t x) {
        return TotalRate(ShapeOf(least + 2 * x, width), keys) <= fp_rate;
      });
      if (!steps) break;
      const Shape shape = ShapeOf(least + 2 * *steps, width);
      if (!best || shape.bits < best->bits) best = shape;
    }
    if (!best) return TooLarge(keys, fp_rate);
    return *best;
  }

  absl::StatusOr<Shape> ForMemory(uint64_t keys, uint64_t bytes) const override {
    const uint64_t least = BucketsToHold(keys);
    if (least > kMaxBuckets) {
      return absl::InvalidArgumentError(
          absl::StrCat(keys, " keys are more than the largest cuckoo filter holds"));
    }
    WORMHASH_RETURN_IF_ERROR(CheckBudget(bytes, 8 * WordCount(ShapeOf(least, kMinWidth))));
    const uint64_t bits = (bytes / 8 - 1) * 64;
    const int width = static_cast<int>(std::min<uint64_t>(kMaxWidth, bits / (kSlots * least)));
    return ShapeOf(OddRange::AtMost(std::min(kMaxBuckets, bits / BucketBits(width))).size(), width);
  }

  uint64_t WordCount(Shape shape) const override { return Sizing::WordCount(shape) + 1; }

  double ExpectedRate(Shape shape, uint64_t keys) const override {
    return rates::CuckooRate(Buckets(shape), shape.fingerprint_bits, keys);
  }
};

}  // namespace

const Sizing& CuckooSizing() {
  static constexpr Cuckoo kSizing;
  return kSizing;
}

}  // namespace wormhash::internal
