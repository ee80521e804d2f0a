// Sizing, inserts, erases and batch queries for the cuckoo filter.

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
// Returns the number of keys that were found and erased.
size_t CuckooEraseBatch(const Geometry& filter, const HashStream& hashes);

// Inserts every fingerprint of `from` into `filter`. If `filter` runs out of room, this returns an
// error, and `filter` keeps the fingerprints inserted so far.
absl::Status CuckooInsertAll(const Geometry& filter, const Geometry& from);
bool CuckooIncludes(const Geometry& filter, const Geometry& other);

// QueryCuckoo() is a BatchKernel. It uses the best instruction set that the processor supports.
void QueryCuckoo(const Geometry& filter, const HashStream& hashes, size_t count, bool* answers);

}  // namespace wormhash::internal

#endif  // WORMHASH_KINDS_CUCKOO_CUCKOO_H_
