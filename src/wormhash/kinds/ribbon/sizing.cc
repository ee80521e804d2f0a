// Size and false-positive rate calculations for the ribbon filter. They are estimates, because the
// exact size depends on which keys overflow into the later layers during the build.

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/kinds/ribbon/ribbon.h"
#include "wormhash/rates/word_limits.h"

namespace wormhash::internal {
namespace {

using ribbon::kMostWidth;

// Measured builds leave about 2 slots in 1000 empty, plus about half of the last block.
constexpr uint64_t kEmptyInThousand = 2;

uint64_t BlocksFor(uint64_t keys) {
  return keys == 0 ? 0 : (keys + keys / 1000 * kEmptyInThousand + 8) / ribbon::kBlockSlots + 1;
}

// Estimates the size of a filter's metadata, in words. The metadata is a 2-bit threshold for each
// bucket, and a footer of two words plus one word for each layer.
uint64_t OtherWordsFor(uint64_t keys) {
  uint64_t words = 2 + keys / (ribbon::kBucketStarts * ribbon::kBucketsInWord);
  for (; keys > 0; keys = keys > 1024 ? keys / 20 : 0) ++words;
  return words;
}

class Ribbon final : public Sizing {
 public:
  absl::StatusOr<Shape> Round(Shape shape) const override {
    if (shape.probes != 1 || shape.fingerprint_bits < 1 || shape.fingerprint_bits > kMostWidth) {
      return absl::InvalidArgumentError(
          absl::StrCat("a ribbon filter has 1 probe and 1 to ", kMostWidth, " fingerprint bits"));
    }
    WORMHASH_RETURN_IF_ERROR(CheckBits(shape.bits, 128, kMaxBits));
    return Shape{shape.bits / 64 * 64, 1, shape.fingerprint_bits};
  }

  absl::StatusOr<Shape> ForRate(uint64_t keys, double fp_rate) const override {
    WORMHASH_ASSIGN_OR_RETURN(const ribbon::Widths widths, ribbon::WidthsFor(fp_rate, keys));
    if (keys > kMaxBits / 64) return TooLarge(keys, fp_rate);
    const double words =
        std::ceil(static_cast<double>(BlocksFor(keys)) * (widths.narrow + widths.wide_share));
    return Shape{64 * (static_cast<uint64_t>(words) + OtherWordsFor(keys)), 1, widths.narrow};
  }

  absl::StatusOr<Shape> ForMemory(uint64_t keys, uint64_t bytes) const override {
    const uint64_t blocks = BlocksFor(std::min(keys, kMaxBits));
    const uint64_t other = OtherWordsFor(keys);
    WORMHASH_RETURN_IF_ERROR(CheckBudget(bytes, 8 * (blocks + other)));
    const uint64_t words = std::min(bytes / 8 - other, blocks * kMostWidth);
    return Shape{64 * (words + other), 1, blocks == 0 ? 1 : static_cast<int>(words / blocks)};
  }

  double ExpectedRate(Shape shape, uint64_t keys) const override {
    if (keys == 0) return 0;
    const uint64_t words = shape.bits / 64 - std::min(shape.bits / 64, OtherWordsFor(keys));
    const uint64_t blocks = BlocksFor(std::min(keys, kMaxBits));
    if (words < blocks) return 1;
    const double wide_share = static_cast<double>(words % blocks) / static_cast<double>(blocks);
    return std::ldexp(1 - wide_share / 2,
                      -static_cast<int>(std::min<uint64_t>(words / blocks, kMostWidth)));
  }
};

}  // namespace

absl::StatusOr<ribbon::Widths> ribbon::WidthsFor(double fp_rate, uint64_t keys) {
  WORMHASH_RETURN_IF_ERROR(CheckRate(fp_rate, keys));
  const double left = fp_rate - rates::CollisionRate(64, keys);
  if (left >= 0.5) return Widths{1, 0};
  int exponent = 0;
  const double mantissa = std::frexp(left, &exponent);  // The mantissa is in [0.5, 1).
  if (-exponent < kMostWidth) return Widths{-exponent, 2 * (1 - mantissa)};
  return absl::InvalidArgumentError(absl::StrCat("a ribbon filter of ", keys,
                                                 " keys cannot have a rate as low as ", fp_rate,
                                                 "; its slots have at most ", kMostWidth, " bits"));
}

const Sizing& RibbonSizing() {
  static constexpr Ribbon kSizing;
  return kSizing;
}

}  // namespace wormhash::internal
