// Erases many keys from a cuckoo or counting filter, after checking that this is safe. The danger
// is a key that was never inserted but is a false positive: erasing it removes another key.
//
//   wormhash::Removal removal(filter.type());
//   absl::Status status = removal.AddColumn(column);
//   if (status.ok()) status = removal.CheckSafeFor(filter);
//   if (status.ok()) status = removal.EraseFrom(filter).status();

#ifndef WORMHASH_REMOVAL_H_
#define WORMHASH_REMOVAL_H_

#include <cstdint>
#include <optional>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "wormhash/any_filter.h"
#include "wormhash/distinct_keys.h"
#include "wormhash/internal/export.h"
#include "wormhash/key_column.h"

namespace wormhash {

// Returns FailedPrecondition if erasing `keys` distinct keys would probably remove some other key.
// `absent` is how many of those keys the filter reports as absent. The more there are, the likelier
// it is that some of the rest are false positives. The call may read the whole filter.
WORMHASH_EXPORT absl::Status CheckErasesAreSafe(const AnyFilterView& filter, uint64_t keys,
                                                uint64_t absent);

// A Removal collects the keys to erase. Its memory depends only on the number of distinct keys. For
// a counting filter, each occurrence of a key subtracts one from its count. For a cuckoo filter,
// duplicates are dropped as in DistinctKeys, so each key is erased once.
class Removal {
 public:
  explicit Removal(const FilterType& type) : type_(type), distinct_(type.hasher) {}

  // Adds every selected row of `keys` that is not null. If `keys` is invalid, adds nothing.
  WORMHASH_EXPORT absl::Status AddColumn(const KeyColumn& keys);
  // Like AddColumn(), for a counting filter, but adds row i counts[i] times.
  WORMHASH_EXPORT absl::Status AddColumnWithCounts(const KeyColumn& keys,
                                                   absl::Span<const uint64_t> counts);

  // Returns the number of erases that EraseFrom() will attempt.
  uint64_t size() const { return counts_ ? counted_ : distinct_.hashes().size(); }

  // `filter` must have the kind and hasher that were passed to the constructor. CheckSafeFor()
  // returns the result of CheckErasesAreSafe() for the collected keys, and changes nothing.
  // EraseFrom() erases the keys without that check, and returns how many erases found their key.
  WORMHASH_EXPORT absl::Status CheckSafeFor(const AnyFilterView& filter) const;
  WORMHASH_EXPORT absl::StatusOr<uint64_t> EraseFrom(AnyFilter& filter) const;

 private:
  absl::Status AddCounted(const KeyColumn& keys, std::optional<absl::Span<const uint64_t>> counts);
  // Calls use(hashes, counts) with successive batches of the distinct keys. Stops at the first
  // error.
  template <typename Use>
  absl::Status ForEachPiece(const AnyFilterView& filter, Use use) const;

  FilterType type_;
  DistinctKeys distinct_;
  std::optional<AnyFilter> counts_;  // For a counting filter, how often each key was added.
  uint64_t counted_ = 0;
};

}  // namespace wormhash

#endif  // WORMHASH_REMOVAL_H_
