// Spreads the work on one column of keys over several threads.

#ifndef WORMHASH_PARALLEL_ON_THREADS_H_
#define WORMHASH_PARALLEL_ON_THREADS_H_

#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "wormhash/internal/key_array.h"
#include "wormhash/store/store.h"

namespace wormhash::internal {

// Returns the number of threads worth using for `keys`. It is at most `threads`, but at least 1.
size_t ThreadsFor(const KeyArray& keys, int threads);

// Splits `keys` into parts, and calls use(part, first) for each part on one of `threads` threads.
// `first` is the number of selected rows that come before the part.
void ShareParts(const KeyArray& keys, size_t threads,
                absl::FunctionRef<void(const KeyArray&, size_t)> use);

// Inserts `keys`, which must have passed CheckKeys(), into `store` on up to `threads` threads.
absl::Status InsertOnThreads(const std::shared_ptr<Store>& store, const KeyArray& keys,
                             int threads);

// FlushWriters() inserts the keys that the store's RegionWriters have buffered. RefitWriters()
// reallocates the writers' buffers. To resize a store: flush, resize, then refit. No writer may be
// in use during either call.
void FlushWriters(Store& store);
void RefitWriters(Store& store);

}  // namespace wormhash::internal

#endif  // WORMHASH_PARALLEL_ON_THREADS_H_
