// A scalar batch loop, for work that must go key by key.

#ifndef WORMHASH_SRC_KERNELS_PREFETCHED_H_
#define WORMHASH_SRC_KERNELS_PREFETCHED_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "src/hashing/hash_stream.h"
#include "wormhash/internal/geometry.h"

namespace wormhash::internal {

// Calls visit(index, hash) in order until it returns false, prefetching for a
// group of keys at a time.
template <typename Layout, typename Visit>
void ForEachPrefetched(const Geometry& filter, const HashStream& hashes, Visit visit) {
  constexpr size_t kKeys = 64;
  uint64_t group[kKeys];
  for (size_t first = 0; first < hashes.size(); first += kKeys) {
    const size_t count = std::min(kKeys, hashes.size() - first);
    hashes.Read(first, count, group);
    for (size_t i = 0; i < count; ++i) Layout::Prefetch(filter, group[i]);
    for (size_t i = 0; i < count; ++i) {
      if (!visit(first + i, group[i])) return;
    }
  }
}

}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_KERNELS_PREFETCHED_H_
