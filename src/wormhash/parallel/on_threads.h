// What the rest of the core needs of a filter that several threads fill.

#ifndef WORMHASH_PARALLEL_ON_THREADS_H_
#define WORMHASH_PARALLEL_ON_THREADS_H_

#include <memory>

#include "absl/status/status.h"
#include "wormhash/internal/key_array.h"
#include "wormhash/store/store.h"

namespace wormhash::internal {

// Inserts keys that have passed CheckKeys(), on as many of the threads as help.
absl::Status InsertOnThreads(const std::shared_ptr<Store>& store, const KeyArray& keys,
                             int threads);

// These two take a store whose writers, if it has any, are all idle. The first puts their keys into
// it. The second follows that and a change of the store's size.
void FlushWriters(Store& store);
void RefitWriters(Store& store);

}  // namespace wormhash::internal

#endif  // WORMHASH_PARALLEL_ON_THREADS_H_
