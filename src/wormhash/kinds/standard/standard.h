// Sizing and batch operations for the standard Bloom filter.

#ifndef WORMHASH_KINDS_STANDARD_STANDARD_H_
#define WORMHASH_KINDS_STANDARD_STANDARD_H_

#include "wormhash/internal/layouts/standard.h"
#include "wormhash/store/factory.h"

namespace wormhash::internal {

const Sizing& StandardSizing();

// Batch inserts prefetch only if the filter has at least this many bits. A smaller filter stays in
// the cache, where prefetching costs more than it saves.
inline constexpr uint64_t kPrefetchFromBits = uint64_t{8} << 20;

// A batch insert groups its writes by address range if the filter has at least kSortFromBits bits
// and the batch has at least kSortFromKeys keys.
inline constexpr uint64_t kSortFromBits = uint64_t{1} << 30;
inline constexpr size_t kSortFromKeys = 1 << 17;

// Run<Op>() is a BatchKernel. It uses the best instruction set that the processor supports.
struct StandardKernels {
  template <Operation Op>
  static void Run(const Geometry& filter, const HashStream& hashes, size_t count, bool* answers);
};

}  // namespace wormhash::internal

#endif  // WORMHASH_KINDS_STANDARD_STANDARD_H_
