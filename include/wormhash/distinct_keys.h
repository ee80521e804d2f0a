// Removes duplicates from a stream of keys. Use it before a cuckoo filter, which would otherwise
// store every duplicate again.
//
//   wormhash::DistinctKeys distinct(cuckoo.hasher());
//   absl::Status added = distinct.AddColumn(wormhash::KeyColumn::Of(keys));
//   if (added.ok()) added = cuckoo.InsertHashBatch(distinct.hashes());

#ifndef WORMHASH_DISTINCT_KEYS_H_
#define WORMHASH_DISTINCT_KEYS_H_

#include <cstdint>
#include <memory>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "wormhash/any_hasher.h"
#include "wormhash/internal/export.h"
#include "wormhash/key_column.h"

namespace wormhash {
namespace internal {
class FirstSeenCollector;
}

// Most filters treat two different keys with the same hash as one key. A filter that can erase must
// store both, or erasing one would lose the other. This class therefore tells such keys apart by a
// second hash. A row of KeyColumn::OfHashes() has no second hash, so it counts as a duplicate of
// any key with the same hash.
//
// A DistinctKeys uses at most 22 bytes for each distinct key.
class DistinctKeys {
 public:
  WORMHASH_EXPORT explicit DistinctKeys(const AnyHasher& hasher);
  WORMHASH_EXPORT DistinctKeys(DistinctKeys&& other) noexcept;
  WORMHASH_EXPORT DistinctKeys& operator=(DistinctKeys&& other) noexcept;
  WORMHASH_EXPORT ~DistinctKeys();

  // Adds every selected row of `keys` that is not null. If `keys` is invalid, adds nothing.
  WORMHASH_EXPORT absl::Status AddColumn(const KeyColumn& keys);

  // Returns the hash of each distinct key, in order of first appearance. The span is valid until
  // the next call to AddColumn().
  WORMHASH_EXPORT absl::Span<const uint64_t> hashes() const WORMHASH_BORROWS;

 private:
  AnyHasher hasher_;
  std::unique_ptr<internal::FirstSeenCollector> hashes_;
};

}  // namespace wormhash

#endif  // WORMHASH_DISTINCT_KEYS_H_
