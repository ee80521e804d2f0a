// The loop for a batch of only a few keys. It makes the same steps as single calls, so it has none
// of the fixed costs of the vector kernels.

#ifndef WORMHASH_INTERNAL_FEW_KEYS_H_
#define WORMHASH_INTERNAL_FEW_KEYS_H_

#include <cstddef>
#include <cstdint>

#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"

namespace wormhash::internal {

// A batch has "few" keys if it has fewer than this.
inline constexpr size_t kFewKeys = 24;

// Calls visit(i, hash_of(i)) for each i below `count`, in order. `count` must be below kFewKeys. If
// the filter is large, every key's cache lines are prefetched first.
template <typename Layout, typename HashOf, typename Visit>
WORMHASH_INLINE void ForEachOfFew(const Geometry& filter, size_t count, HashOf hash_of,
                                  Visit visit) {
  if (!filter.is_large) {
    for (size_t i = 0; i < count; ++i) visit(i, hash_of(i));
    return;
  }
  uint64_t hashes[kFewKeys];
  for (size_t i = 0; i < count; ++i) Layout::Prefetch(filter, hashes[i] = hash_of(i));
  for (size_t i = 0; i < count; ++i) visit(i, hashes[i]);
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_FEW_KEYS_H_
