// Sizing and batch operations for the split-block Bloom filter.

#ifndef WORMHASH_KINDS_SPLIT_BLOCK_SPLIT_BLOCK_H_
#define WORMHASH_KINDS_SPLIT_BLOCK_SPLIT_BLOCK_H_

#include "wormhash/internal/layouts/split_block.h"
#include "wormhash/store/factory.h"

namespace wormhash::internal {

inline constexpr uint64_t kSplitBlockBits = SplitBlockLayout::kBlockBits;

const Sizing& SplitBlockSizing();

// Run<Op>() is a BatchKernel. It uses the best instruction set that the processor supports.
struct SplitBlockKernels {
  template <Operation Op>
  static void Run(const Geometry& filter, const HashStream& hashes, size_t count, bool* answers);
};

}  // namespace wormhash::internal

#endif  // WORMHASH_KINDS_SPLIT_BLOCK_SPLIT_BLOCK_H_
