// Spreads the work on one column of keys over several threads.

#ifndef WORMHASH_PARALLEL_ON_THREADS_H_
#define WORMHASH_PARALLEL_ON_THREADS_H_

#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "wormhash/internal/key_array.h"
#include "wormhash/store/store.h"

namespace wormhash::internal {

// Returns how many of `threads` are worth using for the keys. The result is at least 1.
size_t ThreadsFor(const KeyArray& keys, int threads);

// Cuts the keys into parts, and calls use(part, its first row) for each on one of `threads`
// threads.
void ShareParts(const KeyArray& keys, size_t threads,
                absl::FunctionRef<void(const KeyArray&, size_t)> use);

// Inserts keys that have passed CheckKeys(), on as many of the threads as help.
absl::Status InsertOnThreads(const std::shared_ptr<Store>& store, const KeyArray& keys,
                             int threads);

// These two take a store whose writers, if it has any, are all idle. The first puts their keys into
// it. The second follows that and a change of the store's size.
void FlushWriters(Store& store);
void RefitWriters(Store& store);

}  // namespace wormhash::internal

#endif  // WORMHASH_PARALLEL_ON_THREADS_H_
