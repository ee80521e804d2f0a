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

  absl::StatusOr<Shape> ForRate(uint64_t keys, double fp_rate) const override {
    const auto extra = rates::LeastMeeting(keys / 16, kMaxBlocks - 1, [&](uint64_t x) {
      return rates::SplitBlockRate(x + 1, keys) <= fp_rate;
    });
    if (!extra) return TooLarge(keys, fp_rate);
    return Shape{kSplitBlockBits * (*extra + 1), kProbes};
  }

  absl::StatusOr<Shape> ForMemory(uint64_t /*keys*/, uint64_t bytes) const override {
    WORMHASH_RETURN_IF_ERROR(CheckBudget(bytes, 32));
    return Shape{kSplitBlockBits * std::min(bytes / 32, kMaxBlocks), kProbes};
  }

  // Rounds the size to a power of two that Arrow reads, unless the request allows any size.
  absl::StatusOr<Shape> For(const Request& request) const override {
    WORMHASH_ASSIGN_OR_RETURN(const Shape shape, Sizing::For(request));
    if (request.sizes == ParquetSizes::kAny) return shape;
    const uint64_t blocks = Blocks(shape);
    if (request.bytes)
      return Shape{kSplitBlockBits * std::min(absl::bit_floor(blocks), kMaxArrowBlocks), kProbes};
    if (blocks <= kMaxArrowBlocks) return Shape{kSplitBlockBits * absl::bit_ceil(blocks), kProbes};
    return absl::InvalidArgumentError(
        absl::StrCat(request.keys, " keys at a rate of ", request.fp_rate, " need ", 32 * blocks,
                     " bytes, and Arrow reads at most 128 MiB; allow any size "
                     "(ParquetSizes::kAny, --any-size) if Arrow need not read it"));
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
