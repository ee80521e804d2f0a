#include <algorithm>

#include "absl/numeric/bits.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/internal/layouts/split_block.h"
#include "wormhash/kinds/split_block/split_block.h"
#include "wormhash/rates/rates.h"
#include "wormhash/rates/search.h"

namespace wormhash::internal {
namespace {

constexpr int kProbes = SplitBlockLayout::kProbes;
constexpr uint64_t kMaxBlocks = (uint64_t{1} << 31) - 1;  // The Parquet specification's limit.
constexpr uint64_t kMaxArrowBlocks = (128 << 20) / 32;

uint64_t Blocks(Shape shape) { return shape.bits / kSplitBlockBits; }

class SplitBlock final : public Sizing {
 public:
  absl::StatusOr<Shape> Round(Shape shape) const override {
    if (shape.probes != kProbes) {
      return absl::InvalidArgumentError(
          absl::StrCat("a split-block filter has 8 probes, not ", shape.probes));
    }
    WORMHASH_RETURN_IF_ERROR(CheckBloomProbes(shape));
    WORMHASH_RETURN_IF_ERROR(
        CheckBits(shape.bits, kSplitBlockBits, kSplitBlockBits * (kMaxBlocks + 1) - 1));
    return Shape{kSplitBlockBits * Blocks(shape), kProbes};
  }

  absl::StatusOr<Shape> ForRate(const Request& request) const override {
    const uint64_t keys = request.keys;
    const double fp_rate = request.fp_rate;
    const auto extra = rates::LeastMeeting(keys / 16, kMaxBlocks - 1, [&](uint64_t x) {
      return rates::SplitBlockRate(x + 1, keys) <= fp_rate;
    });
    if (!extra) return TooLarge(keys, fp_rate);
    const uint64_t blocks = *extra + 1;
    if (request.sizes == ParquetSizes::kAny) return Shape{kSplitBlockBits * blocks, kProbes};
    if (blocks > kMaxArrowBlocks) {
      return absl::InvalidArgumentError(
          absl::StrCat(keys, " keys at a rate of ", fp_rate, " need ", 32 * blocks,
                       " bytes, and Arrow reads at most 128 MiB; allow any size "
                       "(ParquetSizes::kAny, --any-size) if Arrow need not read it"));
    }
    return Shape{kSplitBlockBits * absl::bit_ceil(blocks), kProbes};
  }

  absl::StatusOr<Shape> ForMemory(const Request& request) const override {
    const uint64_t bytes = *request.bytes;
    WORMHASH_RETURN_IF_ERROR(CheckBudget(bytes, 32));
    const uint64_t blocks = request.sizes == ParquetSizes::kAny
                                ? std::min(bytes / 32, kMaxBlocks)
                                : std::min(absl::bit_floor(bytes / 32), kMaxArrowBlocks);
    return Shape{kSplitBlockBits * blocks, kProbes};
  }

  double ExpectedRate(Shape shape, uint64_t keys) const override {
    return rates::SplitBlockRate(Blocks(shape), keys);
  }
};

}  // namespace

const Sizing& SplitBlockSizing() {
  static constexpr SplitBlock kSizing;
  return kSizing;
}

}  // namespace wormhash::internal
