// A cuckoo filter on worm hashing: keys can be erased, and at low rates it is
// smaller than a Bloom filter. docs/api.md lists the members that all filters
// share.

#ifndef WORMHASH_CUCKOO_FILTER_H_
#define WORMHASH_CUCKOO_FILTER_H_

#include <cstdint>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/hashers.h"
#include "wormhash/internal/cuckoo_layout.h"
#include "wormhash/internal/cuckoo_table.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/owned_filter.h"

namespace wormhash {

template <typename Hasher = Xxh64>
class CuckooFilter
    : public internal::OwnedFilter<CuckooFilter<Hasher>, internal::CuckooLayout, Hasher> {
 public:
  using CuckooFilter::OwnedFilter::OwnedFilter;

  // Rounds `bits` down to an odd number of buckets of four fingerprints.
  // `fingerprint_bits` is 8 to 32.
  static absl::StatusOr<CuckooFilter> WithShape(uint64_t bits, int fingerprint_bits,
                                                Hasher hasher = Hasher()) {
    return CuckooFilter::Create(Shape{bits, 2, fingerprint_bits}, std::move(hasher));
  }

  // Stores one more copy of the key; there is room for eight, or rarely four.
  // Without room, returns ResourceExhausted and changes nothing.
  template <typename Key>
  WORMHASH_INLINE absl::Status Insert(const Key& key) {
    return InsertHash(this->hasher_(key));
  }

  WORMHASH_INLINE absl::Status InsertHash(uint64_t hash) {
    return internal::CuckooInsert(this->table_.geometry(), hash);
  }

  // Stops at the first key without room and gives its index in the message. The
  // keys before it stay in.
  template <typename Keys>
  WORMHASH_INLINE absl::Status InsertBatch(const Keys& keys) {
    return this->table_.Insert(internal::StreamOfKeys(this->hasher_, keys));
  }

  WORMHASH_INLINE absl::Status InsertHashBatch(absl::Span<const uint64_t> hashes) {
    return this->table_.Insert(internal::StreamOfHashes(hashes));
  }

  // Removes one copy, and says whether there was one. Erase only what you
  // inserted: erasing a false positive removes the key that it collides with.
  template <typename Key>
  WORMHASH_INLINE bool Erase(const Key& key) {
    return EraseHash(this->hasher_(key));
  }

  WORMHASH_INLINE bool EraseHash(uint64_t hash) {
    return internal::CuckooErase(this->table_.geometry(), hash);
  }

  int fingerprint_bits() const { return this->shape().fingerprint_bits; }
};

}  // namespace wormhash

#endif  // WORMHASH_CUCKOO_FILTER_H_
