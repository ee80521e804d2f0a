// The batch kernels. Each call picks the best instruction set that the
// processor has, and gives the bits and answers of the layout's plain code.

#ifndef WORMHASH_SRC_KERNELS_KERNELS_H_
#define WORMHASH_SRC_KERNELS_KERNELS_H_

#include <cstddef>
#include <cstdint>

#include "wormhash/internal/geometry.h"
#include "wormhash/internal/hash_stream.h"
#include "wormhash/internal/mix_steps.h"

namespace wormhash::internal {

// Below this, a standard filter is close enough in cache for prefetching to cost more
// than it saves.
inline constexpr uint64_t kPrefetchFromBits = uint64_t{8} << 20;

// From these on, a batch insert sorts its probes by region of the filter.
inline constexpr uint64_t kSortFromBits = uint64_t{1} << 30;
inline constexpr size_t kSortFromKeys = 1 << 17;

void InsertStandard(const Geometry& filter, const HashStream& hashes);
void QueryStandard(const Geometry& filter, const HashStream& hashes, bool* answers);

void InsertBlocked(const Geometry& filter, const HashStream& hashes);
void QueryBlocked(const Geometry& filter, const HashStream& hashes, bool* answers);

void InsertSplitBlock(const Geometry& filter, const HashStream& hashes);
void QuerySplitBlock(const Geometry& filter, const HashStream& hashes, bool* answers);

void QueryCuckoo(const Geometry& filter, const HashStream& hashes, bool* answers);

// out[i] = the steps applied to words[i] ^ salt. `out` may be `words`.
void MixWords(absl::Span<const MixStep> steps, uint64_t salt, const void* words, size_t count,
              uint64_t* out);

uint64_t CountSetBits(const uint64_t* words, size_t count);

}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_KERNELS_KERNELS_H_
