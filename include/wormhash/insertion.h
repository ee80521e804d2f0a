// Inserts a stream of keys into a filter of any kind, as the wormhash command and Python do.
//
//   wormhash::Insertion insertion(filter);
//   for (const wormhash::KeyColumn& batch : batches) {
//     if (absl::Status status = insertion.InsertColumn(batch); !status.ok()) return status;
//   }

#ifndef WORMHASH_INSERTION_H_
#define WORMHASH_INSERTION_H_

#include <cstdint>
#include <optional>

#include "absl/status/status.h"
#include "wormhash/any_filter.h"
#include "wormhash/distinct_keys.h"
#include "wormhash/internal/export.h"
#include "wormhash/key_column.h"

namespace wormhash {

// A cuckoo filter stores another copy of a key at each insert, so a stream with duplicates soon
// fills it. For such a kind (Trait::kStoresRepeats), an Insertion inserts each distinct key only
// once, and uses as much memory as a DistinctKeys. For every other kind it inserts every row.
class Insertion {
 public:
  // `filter` must outlive the Insertion. If you erase from the filter, clear it or assign to it,
  // the Insertion starts afresh, so it never skips a key that has been removed. It then no longer
  // knows the earlier keys, and stores one more copy of any that comes again.
  WORMHASH_EXPORT explicit Insertion(AnyFilter& filter WORMHASH_BORROWS);

  // Returns true if duplicate keys are skipped. In that case, pass InsertColumn() the keys and not
  // their hashes, so that two different keys with the same hash are both stored.
  bool skips_repeats() const { return distinct_.has_value(); }

  // Inserts every selected row of `keys` that is not null, on up to `threads` threads. If `keys` is
  // invalid, inserts nothing. If skips_repeats() is true and the filter becomes full or memory runs
  // out, this call and every later call return ResourceExhausted, until the Insertion starts
  // afresh.
  WORMHASH_EXPORT absl::Status InsertColumn(const KeyColumn& keys, int threads = 1);

 private:
  AnyFilter* filter_;
  uint64_t removals_;  // The filter's count of removals when this Insertion started.
  std::optional<DistinctKeys> distinct_;
  absl::Status failure_;
};

}  // namespace wormhash

#endif  // WORMHASH_INSERTION_H_
