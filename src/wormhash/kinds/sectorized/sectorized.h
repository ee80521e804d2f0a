// The compiled parts of the sectorized layout. Its probes are inline, in
// wormhash/internal/layouts/sectorized.h.

#ifndef WORMHASH_KINDS_SECTORIZED_SECTORIZED_H_
#define WORMHASH_KINDS_SECTORIZED_SECTORIZED_H_

#include "wormhash/internal/layouts/sectorized.h"
#include "wormhash/store/factory.h"

namespace wormhash::internal {

const Sizing& SectorizedSizing();

// These run the best kernels that the processor has.
void InsertSectorized(const Geometry& filter, const HashStream& hashes);
void QuerySectorized(const Geometry& filter, const HashStream& hashes, bool* answers);

}  // namespace wormhash::internal

#endif  // WORMHASH_KINDS_SECTORIZED_SECTORIZED_H_
