// Sizing and batch operations for the blocked Bloom filter.

#ifndef WORMHASH_KINDS_BLOCKED_BLOCKED_H_
#define WORMHASH_KINDS_BLOCKED_BLOCKED_H_

#include "wormhash/internal/layouts/blocked.h"
#include "wormhash/store/factory.h"

namespace wormhash::internal {

inline constexpr uint64_t kBlockBits = BlockedLayout::kBlockBits;
inline constexpr uint64_t kUsedBits = BlockedLayout::kUsedBits;

const Sizing& BlockedSizing();

// PlainBlockedLayout replaces BlockedLayout's vector code with scalar code.
struct PlainBlockedLayout : BlockedLayout {
  WORMHASH_INLINE static void Insert(const Geometry& filter, uint64_t hash) {
    PlainInsert<BlockedLayout>(filter, hash);
  }
  WORMHASH_INLINE static bool Contains(const Geometry& filter, uint64_t hash) {
    return PlainContains<BlockedLayout>(filter, hash);
  }
  WORMHASH_INLINE static bool InsertIfNew(const Geometry& filter, uint64_t hash) {
    return PlainInsertIfNew<BlockedLayout>(filter, hash);
  }
};

// Run<Op>() is a BatchKernel. It uses the best instruction set that the processor supports.
struct BlockedKernels {
  template <Operation Op>
  static void Run(const Geometry& filter, const HashStream& hashes, size_t count, bool* answers);
};

}  // namespace wormhash::internal

#endif  // WORMHASH_KINDS_BLOCKED_BLOCKED_H_
