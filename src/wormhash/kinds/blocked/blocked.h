// Sizing and batch operations for the blocked Bloom filter.

#ifndef WORMHASH_KINDS_BLOCKED_BLOCKED_H_
#define WORMHASH_KINDS_BLOCKED_BLOCKED_H_

#include "wormhash/internal/layouts/blocked.h"
#include "wormhash/store/factory.h"

namespace wormhash::internal {

inline constexpr uint64_t kBlockBits = BlockedLayout::kBlockBits;
inline constexpr uint64_t kUsedBits = BlockedLayout::kUsedBits;

const Sizing& BlockedSizing();

// These insert or query a batch of keys, with the best instruction set that the processor supports.
void InsertBlocked(const Geometry& filter, const HashStream& hashes);
void QueryBlocked(const Geometry& filter, const HashStream& hashes, bool* answers);

}  // namespace wormhash::internal

#endif  // WORMHASH_KINDS_BLOCKED_BLOCKED_H_
