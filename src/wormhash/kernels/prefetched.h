// Scalar loops with prefetching, for batch operations that must handle one key at a time.

#ifndef WORMHASH_KERNELS_PREFETCHED_H_
#define WORMHASH_KERNELS_PREFETCHED_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "wormhash/hashing/hash_stream.h"
#include "wormhash/internal/geometry.h"

namespace wormhash::internal {

// Sets the bits of `words` at the `count` positions in `bits`, prefetching 64 positions ahead.
WORMHASH_INLINE void SetBitsPrefetched(uint64_t* words, const uint64_t* bits, size_t count) {
  const size_t ahead = std::min<size_t>(64, count);
  for (size_t i = 0; i < ahead; ++i) __builtin_prefetch(words + bits[i] / 64);
  for (size_t i = ahead; i < count; ++i) {
    __builtin_prefetch(words + bits[i] / 64);
    SetBit(words, bits[i - ahead]);
  }
  for (size_t i = count - ahead; i < count; ++i) SetBit(words, bits[i]);
}

// Calls visit(index, hash) for each key in order, until `visit` returns false. If `prefetches`,
// each key's cache lines are prefetched up to kAhead keys in advance.
template <typename Layout, typename Visit>
WORMHASH_INLINE void ForEachPrefetched(const Geometry& filter, const HashStream& hashes,
                                       bool prefetches, Visit visit) {
  constexpr size_t kAhead = 24;
  uint64_t chunk[HashStream::kChunk];
  for (size_t first = 0; first < hashes.size(); first += HashStream::kChunk) {
    const size_t count = std::min(HashStream::kChunk, hashes.size() - first);
    hashes.Read(first, count, chunk);
    const size_t prefetched = prefetches ? count : 0;
    for (size_t i = 0; i < std::min(kAhead, prefetched); ++i) Layout::Prefetch(filter, chunk[i]);
    for (size_t i = 0; i < count; ++i) {
      if (i + kAhead < prefetched) Layout::Prefetch(filter, chunk[i + kAhead]);
      if (!visit(first + i, chunk[i])) return;
    }
  }
}

}  // namespace wormhash::internal

#endif  // WORMHASH_KERNELS_PREFETCHED_H_
