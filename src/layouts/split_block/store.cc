#include <algorithm>
#include <cmath>

#include "absl/numeric/bits.h"
#include "src/layouts/bloom_store.h"
#include "src/layouts/split_block/split_block.h"

namespace wormhash::internal {
namespace {

constexpr uint64_t kBlockBits = SplitBlockLayout::kBlockBits;
constexpr uint64_t kBlockWords = SplitBlockLayout::kBlockWords;

class SplitBlockStore final
    : public BloomStore<SplitBlockLayout, InsertSplitBlock, QuerySplitBlock> {
 public:
  SplitBlockStore(const Spec& spec, Payload payload)
      : BloomStore(spec, std::move(payload), spec.shape.bits / kBlockBits) {}

  double KeyCount() const override {
    return KeysFromSetBits(payload_, kBlockBits * geometry_.range,
                           1 / static_cast<double>(32 * geometry_.range));
  }

  double CurrentRate() const override {
    double sum = 0;
    for (uint64_t block = 0; block < geometry_.range; ++block) {
      int64_t passing = 1;  // Of the 32^8 ways to pick a bit from each word.
      for (uint64_t i = 0; i < kBlockWords; ++i) {
        const uint64_t pair = LoadWord(geometry_.words + kBlockWords * block + i);
        passing *= int64_t{absl::popcount(pair >> 32)} * absl::popcount(pair & 0xffffffff);
      }
      sum += static_cast<double>(passing);
    }
    return sum * 0x1p-40 / static_cast<double>(geometry_.range);
  }
};

}  // namespace

const Layout& SplitBlockKind() {
  static constexpr ArrayLayout<SplitBlockStore, SplitBlockSizing> kLayout;
  return kLayout;
}

}  // namespace wormhash::internal
