// Sizing and batch operations for the sectorized Bloom filter.

#ifndef WORMHASH_KINDS_SECTORIZED_SECTORIZED_H_
#define WORMHASH_KINDS_SECTORIZED_SECTORIZED_H_

#include "wormhash/internal/layouts/sectorized.h"
#include "wormhash/store/factory.h"

namespace wormhash::internal {

const Sizing& SectorizedSizing();

// Run<Op>() is a BatchKernel. It uses the best instruction set that the processor supports.
struct SectorizedKernels {
  template <Operation Op>
  static void Run(const Geometry& filter, const HashStream& hashes, size_t count, bool* answers);
};

}  // namespace wormhash::internal

#endif  // WORMHASH_KINDS_SECTORIZED_SECTORIZED_H_
