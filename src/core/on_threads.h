// Spreads one column over threads that the library starts itself.

#ifndef WORMHASH_SRC_CORE_ON_THREADS_H_
#define WORMHASH_SRC_CORE_ON_THREADS_H_

#include <memory>

#include "absl/status/status.h"
#include "src/core/store.h"
#include "wormhash/internal/key_array.h"

namespace wormhash::internal {

// Inserts keys that have passed CheckKeys(), on as many of the threads as help.
absl::Status InsertOnThreads(const std::shared_ptr<Store>& store, const KeyArray& keys,
                             int threads);

}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_CORE_ON_THREADS_H_
