// What the three Bloom filters can do, since an insert only ever sets bits.
// These members are public API.

#ifndef WORMHASH_INTERNAL_BIT_FILTER_H_
#define WORMHASH_INTERNAL_BIT_FILTER_H_

#include <cstdint>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "wormhash/internal/hash_stream.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/owned_filter.h"

namespace wormhash::internal {

template <typename Filter, typename Layout, typename Hasher>
class BitFilter : public OwnedFilter<Filter, Layout, Hasher> {
 public:
  using OwnedFilter<Filter, Layout, Hasher>::OwnedFilter;

  template <typename Key>
  WORMHASH_INLINE void Insert(const Key& key) {
    InsertHash(this->hasher_(key));
  }

  WORMHASH_INLINE void InsertHash(uint64_t hash) { Layout::Insert(this->table_.geometry(), hash); }

  // Inserts the key. True means that it is certainly new; a new key gives false
  // as often as a query gives a false positive.
  template <typename Key>
  WORMHASH_INLINE bool InsertIfNew(const Key& key) {
    return InsertHashIfNew(this->hasher_(key));
  }

  WORMHASH_INLINE bool InsertHashIfNew(uint64_t hash) {
    if (this->MayContainHash(hash)) return false;
    InsertHash(hash);
    return true;
  }

  // Inserts any contiguous range of keys.
  template <typename Keys>
  WORMHASH_INLINE void InsertBatch(const Keys& keys) {
    this->table_.Insert(StreamOfKeys(this->hasher_, keys)).IgnoreError();
  }

  WORMHASH_INLINE void InsertHashBatch(absl::Span<const uint64_t> hashes) {
    this->table_.Insert(StreamOfHashes(hashes)).IgnoreError();
  }

  // Keeps the bits that `other`, of the same shape and seed, has too. Every
  // common key still passes, but the result has more bits set than a filter of
  // those keys alone, so EstimatedKeyCount() runs high.
  absl::Status IntersectWith(const FilterReader<Layout, Hasher>& other) {
    return this->table_.IntersectWith(FilterAccess::TableOf(other));
  }
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_BIT_FILTER_H_
