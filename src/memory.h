// Memory for filters.

#ifndef WORMHASH_SRC_MEMORY_H_
#define WORMHASH_SRC_MEMORY_H_

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"

namespace wormhash::internal {

// Zeroed and 64-byte aligned. From 2 MiB on, backed by huge pages where the
// system grants them, which spares most probes a TLB miss.
absl::StatusOr<std::shared_ptr<uint64_t>> AllocateWords(uint64_t count);

}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_MEMORY_H_
