#include <algorithm>

#include "absl/numeric/bits.h"
#include "wormhash/bloom/bloom_factory.h"
#include "wormhash/bloom/bloom_store.h"
#include "wormhash/bloom/sectors.h"
#include "wormhash/kinds/split_block/split_block.h"

namespace wormhash::internal {
namespace {

constexpr Sectors kSectors{SplitBlockLayout::kBlockWords, 32};

class SplitBlockStore final : public BloomStore<SplitBlockLayout, SplitBlockKernels> {
 public:
  SplitBlockStore(const Spec& spec, Payload payload)
      : BloomStore(spec, std::move(payload), spec.shape.bits / kSplitBlockBits) {}

  // Parquet selects a block by the upper 32 bits of a hash, so the mask keeps only those bits.
  Routing routing() const override { return {InsertBatch, UINT64_MAX << 32}; }

  double KeyCount() const override { return kSectors.KeyCount(*this); }
  double CurrentRate() const override { return kSectors.CurrentRate(*this); }

  MadeStore Shrunk(const Request& request) const override {
    return kSectors.Shrunk(*this, request.fp_rate, [sizes = request.sizes](uint64_t blocks) {
      return sizes == ParquetSizes::kArrow ? absl::bit_ceil(blocks) : std::max<uint64_t>(blocks, 1);
    });
  }
};

}  // namespace

const Factory& SplitBlockFactory() {
  static constexpr ArrayFactory<SplitBlockStore, SplitBlockSizing, BloomFactory> kFactory;
  return kFactory;
}

}  // namespace wormhash::internal
