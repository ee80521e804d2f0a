#include <algorithm>

#include "absl/numeric/bits.h"
#include "src/layouts/bloom_store.h"
#include "src/layouts/sectors.h"
#include "src/layouts/split_block/split_block.h"

namespace wormhash::internal {
namespace {

constexpr uint64_t kSplitBlockBits = SplitBlockLayout::kBlockBits;
constexpr Sectors kSectors{SplitBlockLayout::kBlockWords, 32};

class SplitBlockStore final
    : public BloomStore<SplitBlockLayout, InsertSplitBlock, QuerySplitBlock> {
 public:
  SplitBlockStore(const Spec& spec, Payload payload)
      : BloomStore(spec, std::move(payload), spec.shape.bits / kSplitBlockBits) {}

  double KeyCount() const override { return kSectors.KeyCount(*this); }
  double CurrentRate() const override { return kSectors.CurrentRate(*this); }

  MadeStore Shrunk(double fp_rate, ParquetSizes sizes) const override {
    return kSectors.Shrunk(*this, fp_rate, [sizes](uint64_t blocks) {
      return sizes == ParquetSizes::kArrow ? absl::bit_ceil(blocks) : std::max<uint64_t>(blocks, 1);
    });
  }
};

}  // namespace

const Layout& SplitBlockKind() {
  static constexpr ArrayLayout<SplitBlockStore, SplitBlockSizing> kLayout;
  return kLayout;
}

}  // namespace wormhash::internal
