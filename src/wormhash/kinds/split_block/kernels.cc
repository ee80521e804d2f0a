// Batch insert and query for the split-block Bloom filter. Each SIMD lane handles one of the eight
// 32-bit words of a key's block.

#include "wormhash/internal/layouts/split_block.h"
#include "wormhash/kinds/split_block/split_block.h"
#include "wormhash/simd/targets.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/kinds/split_block/kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "wormhash/kernels/pipeline-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

namespace {

#if WORMHASH_PORTABLE_TARGET
template <Operation Op>
using Kernel = SingleKeyKernel<Op, SplitBlockLayout>;
#else
template <Operation Op>
struct Kernel {
  struct Stage {
    uint64_t hashes[kGroup];
    uint64_t first_words[kGroup];
  };

  HWY_INLINE void Locate(HashArray hashes, Stage& stage, size_t count) const {
    for (size_t key = 0; key < count; key += kLanes) {
      const Words some = LoadHashes(hashes, key);
      StoreWords(some, stage.hashes + key);
      // Each lane holds one key's `hash >> 32`, multiplied by the number of blocks.
      const Words scaled = MultiplyHalves(hn::ShiftRight<32>(some), Splat(filter.range));
      // `scaled >> 32` is the key's block number, and each block has four 64-bit words.
      StoreWords(hn::ShiftLeft<2>(hn::ShiftRight<32>(scaled)), stage.first_words + key);
    }
  }

  HWY_INLINE void Prefetch(const Stage& stage, size_t key) const {
    PrefetchLine(filter.words + stage.first_words[key]);
  }

  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* answers) const {
    const hn::CappedTag<uint32_t, 8> tag;
    const hn::Repartition<uint8_t, decltype(tag)> byte_tag;
    for (size_t key = 0; key < count; ++key) {
      Prefetch(next, key);
      auto* block = reinterpret_cast<uint8_t*>(filter.words + now.first_words[key]);
      const auto hash = hn::Set(tag, static_cast<uint32_t>(now.hashes[key]));
      auto missing = hn::Zero(tag);
      for (size_t word = 0; word < 8; word += hn::Lanes(tag)) {
        // Each lane holds `1 << n`, where `n` is the top five bits of `hash * salt`.
        const auto mask = hn::Set(tag, 1) << hn::ShiftRight<27>(
                              hash * hn::Load(tag, SplitBlockLayout::kSalts + word));
        // Each lane holds one 32-bit word of the block.
        const auto bits = hn::BitCast(tag, hn::LoadU(byte_tag, block + 4 * word));
        if (Op != Operation::kQuery)
          hn::StoreU(hn::BitCast(byte_tag, bits | mask), byte_tag, block + 4 * word);
        // A lane of `missing` becomes nonzero if the key's bit is 0 in that lane's word.
        missing = missing | hn::AndNot(bits, mask);
      }
      if (Op != Operation::kInsert)
        answers[key] = hn::AllTrue(tag, missing == hn::Zero(tag)) == (Op == Operation::kQuery);
    }
  }

  Geometry filter;
};
#endif

}  // namespace

template <Operation Op>
void RunSplitBlock(const Geometry& filter, const HashStream& hashes, size_t count, bool* answers) {
  RunPipeline(Kernel<Op>{filter}, hashes, count, answers);
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

WORMHASH_DEFINE_BATCH_KERNELS(SplitBlockKernels, RunSplitBlock);

}  // namespace wormhash::internal
#endif  // HWY_ONCE
