// The compiled parts of the standard layout. Its probes are inline, in
// wormhash/internal/layouts/standard.h.

#ifndef WORMHASH_KINDS_STANDARD_STANDARD_H_
#define WORMHASH_KINDS_STANDARD_STANDARD_H_

#include "wormhash/internal/layouts/standard.h"
#include "wormhash/store/factory.h"

namespace wormhash::internal {

const Sizing& StandardSizing();

// A standard filter with fewer bits stays in the cache, where prefetching costs more than it saves.
inline constexpr uint64_t kPrefetchFromBits = uint64_t{8} << 20;

// A batch insert sorts its probes by region if the filter and the batch are at least this large.
inline constexpr uint64_t kSortFromBits = uint64_t{1} << 30;
inline constexpr size_t kSortFromKeys = 1 << 17;

// These run the best kernels that the processor has.
void InsertStandard(const Geometry& filter, const HashStream& hashes);
void QueryStandard(const Geometry& filter, const HashStream& hashes, bool* answers);

}  // namespace wormhash::internal

#endif  // WORMHASH_KINDS_STANDARD_STANDARD_H_
