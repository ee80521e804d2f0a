// Erases many keys from a cuckoo or counting filter, after checking that this is safe. A key that
// was never inserted may be a false positive, and erasing it then removes the key that it collides
// with.
//
//   wormhash::Removal removal(filter.type());
//   absl::Status status = removal.AddColumn(keys);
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
#include "wormhash/key_column.h"

namespace wormhash {

// Returns FailedPrecondition if erasing `keys` distinct keys, of which `absent` are seen not to be
// in the filter, probably removes a key that should stay. The absent ones tell how many more passed
// by chance. It may read the whole filter.
absl::Status CheckErasesAreSafe(const AnyFilterView& filter, uint64_t keys, uint64_t absent);

// A Removal gathers the keys to erase, in memory that is bounded by the distinct ones. For a
// counting filter every repeat takes one more from the count. For a cuckoo filter repeats count
// once, as they do in DistinctKeys.
class Removal {
 public:
  explicit Removal(const FilterType& type) : type_(type), distinct_(type.hasher) {}

  // Skips the rows that are null. A bad column adds nothing.
  absl::Status AddColumn(const KeyColumn& keys);

  // Returns the number of erases that have been gathered.
  uint64_t size() const { return counts_ ? counted_ : distinct_.hashes().size(); }

  // These two take a filter with the kind and the hasher of the type. The first returns
  // CheckErasesAreSafe() for the keys, and changes nothing. The second erases them whatever that
  // says, and returns the number of erases that found their key.
  absl::Status CheckSafeFor(const AnyFilterView& filter) const;
  absl::StatusOr<uint64_t> EraseFrom(AnyFilter& filter) const;

 private:
  // Calls use(hashes) with the gathered keys, some at a time, until it fails.
  template <typename Use>
  absl::Status ForEachPiece(const AnyFilterView& filter, bool with_repeats, Use use) const;

  FilterType type_;
  DistinctKeys distinct_;
  std::optional<AnyFilter> counts_;  // This counts the keys for a counting filter.
  uint64_t counted_ = 0;
};

}  // namespace wormhash

#endif  // WORMHASH_REMOVAL_H_
