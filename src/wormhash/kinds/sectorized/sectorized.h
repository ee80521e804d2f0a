// Sizing and batch operations for the sectorized Bloom filter.

#ifndef WORMHASH_KINDS_SECTORIZED_SECTORIZED_H_
#define WORMHASH_KINDS_SECTORIZED_SECTORIZED_H_

#include "wormhash/internal/layouts/sectorized.h"
#include "wormhash/store/factory.h"

namespace wormhash::internal {

const Sizing& SectorizedSizing();

// These insert or query a batch of keys, with the best instruction set that the processor supports.
void InsertSectorized(const Geometry& filter, const HashStream& hashes);
void QuerySectorized(const Geometry& filter, const HashStream& hashes, bool* answers);

}  // namespace wormhash::internal

#endif  // WORMHASH_KINDS_SECTORIZED_SECTORIZED_H_
