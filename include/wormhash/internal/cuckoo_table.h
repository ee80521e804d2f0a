// The operations that change a cuckoo table.

#ifndef WORMHASH_INTERNAL_CUCKOO_TABLE_H_
#define WORMHASH_INTERNAL_CUCKOO_TABLE_H_

#include <cstdint>

#include "absl/status/status.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/hash_stream.h"

namespace wormhash::internal {

absl::Status CuckooInsert(const Geometry& filter, uint64_t hash);
absl::Status CuckooInsertBatch(const Geometry& filter, const HashStream& hashes);
bool CuckooErase(const Geometry& filter, uint64_t hash);

// Adds every entry of `from`. May fail half way.
absl::Status CuckooInsertAll(const Geometry& filter, const Geometry& from);

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_CUCKOO_TABLE_H_
