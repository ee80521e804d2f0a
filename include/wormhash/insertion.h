// Inserts a stream of keys into a filter of any kind, as the wormhash command and Python do.
//
//   wormhash::Insertion insertion(filter);
//   for (const wormhash::KeyColumn& keys : batches) {
//     if (absl::Status status = insertion.InsertColumn(keys); !status.ok()) return status;
//   }

#ifndef WORMHASH_INSERTION_H_
#define WORMHASH_INSERTION_H_

#include <cstddef>
#include <optional>

#include "absl/status/status.h"
#include "wormhash/any_filter.h"
#include "wormhash/distinct_keys.h"
#include "wormhash/key_column.h"

namespace wormhash {

// A cuckoo filter stores another copy of a key at each insert, so a stream with repeats soon fills
// it. For a kind with Trait::kStoresRepeats, an Insertion therefore inserts each distinct key once,
// and takes the memory of a DistinctKeys. For every other kind it inserts every row.
class Insertion {
 public:
  // `filter` must outlive the Insertion. Start a new Insertion after erasing from the filter,
  // clearing it or assigning to it, because this one would skip the keys that it has inserted.
  explicit Insertion(AnyFilter& filter WORMHASH_BORROWS);

  // Returns whether repeats are skipped. If they are, pass the keys and not their hashes, so that
  // two different keys with one hash are both stored.
  bool skips_repeats() const { return distinct_.has_value(); }

  // Inserts the rows that are selected and not null, on up to `threads` threads. A bad column
  // inserts nothing. If repeats are skipped and the filter has no room for a key, this call and
  // every later one return that ResourceExhausted error.
  absl::Status InsertColumn(const KeyColumn& keys, int threads = 1);

 private:
  AnyFilter* filter_;
  std::optional<DistinctKeys> distinct_;
  size_t inserted_ = 0;  // The number of distinct keys that are in the filter.
  absl::Status failure_;
};

}  // namespace wormhash

#endif  // WORMHASH_INSERTION_H_
