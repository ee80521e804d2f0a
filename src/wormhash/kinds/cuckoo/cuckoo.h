// The compiled parts of the cuckoo layout. Its probes are inline, in
// wormhash/internal/layouts/cuckoo.h.

#ifndef WORMHASH_KINDS_CUCKOO_CUCKOO_H_
#define WORMHASH_KINDS_CUCKOO_CUCKOO_H_

#include "wormhash/internal/layouts/cuckoo.h"
#include "wormhash/store/factory.h"

namespace wormhash::internal {

inline constexpr uint64_t kSlots = CuckooLayout::kSlots;

const Sizing& CuckooSizing();

absl::Status CuckooInsert(const Geometry& filter, uint64_t hash);
absl::Status CuckooInsertBatch(const Geometry& filter, const HashStream& hashes);
bool CuckooErase(const Geometry& filter, uint64_t hash);

// Adds every entry of `from`. May fail half way.
absl::Status CuckooInsertAll(const Geometry& filter, const Geometry& from);
bool CuckooIncludes(const Geometry& filter, const Geometry& other);

// This runs the best kernel that the processor has.
void QueryCuckoo(const Geometry& filter, const HashStream& hashes, bool* answers);

}  // namespace wormhash::internal

#endif  // WORMHASH_KINDS_CUCKOO_CUCKOO_H_
