// Leaves the repeats out of a stream of keys, for a kind that would store each of them again.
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
#include "wormhash/key_column.h"

namespace wormhash {
namespace internal {
class FirstSeenCollector;
}

// Two different keys with one hash are one key to most kinds. A filter that erases must hold both,
// or erasing one would lose the other. So this class tells them apart by a second hash, as a
// FilterBuilder does for such a filter. A ready hash is a repeat of any key that has it.
//
// It takes at most 22 bytes for each distinct key.
class DistinctKeys {
 public:
  explicit DistinctKeys(const AnyHasher& hasher);
  DistinctKeys(DistinctKeys&& other) noexcept;
  DistinctKeys& operator=(DistinctKeys&& other) noexcept;
  ~DistinctKeys();

  // Skips the rows that are null. A bad column adds nothing.
  absl::Status AddColumn(const KeyColumn& keys);

  // Returns the hash of each distinct key, in the order in which the keys first came. The span
  // lasts until the next AddColumn().
  absl::Span<const uint64_t> hashes() const WORMHASH_BORROWS;

 private:
  AnyHasher hasher_;
  std::unique_ptr<internal::FirstSeenCollector> hashes_;
};

}  // namespace wormhash

#endif  // WORMHASH_DISTINCT_KEYS_H_
