// A cuckoo filter that uses worm hashing (see worm.h). It can erase keys, and at low false-positive
// rates it is smaller than a Bloom filter.
//
//   auto filter = wormhash::CuckooFilter<>::ForCapacity(/*keys=*/1000, /*fp_rate=*/0.001);
//   absl::Status had_room = filter->Insert("apple");
//   bool was_there = filter->Erase("apple");

#ifndef WORMHASH_CUCKOO_FILTER_H_
#define WORMHASH_CUCKOO_FILTER_H_

#include <cstdint>
#include <utility>

#include "wormhash/filter_base.h"
#include "wormhash/internal/lacks.h"
#include "wormhash/internal/layouts/cuckoo.h"

namespace wormhash {

// Each insert stores another copy of the key's fingerprint (a short hash), even if the key is
// already present. There is room for eight copies of a key, or in rare cases only four. If a batch
// insert runs out of room, its error gives the index of the key that did not fit. The filter's bits
// depend on the order of the inserts.
template <typename Hasher = Xxh64>
class CuckooFilter : public FilterBase<CuckooFilter<Hasher>, internal::CuckooLayout, Hasher> {
  using Base = FilterBase<CuckooFilter, internal::CuckooLayout, Hasher>;

 public:
  // Returns an empty filter of `bits` bits, rounded down to an odd number of buckets. Each bucket
  // holds four fingerprints of `fingerprint_bits` bits, which must be from 8 to 32.
  static absl::StatusOr<CuckooFilter> WithShape(uint64_t bits, int fingerprint_bits,
                                                Hasher hasher = Hasher()) {
    return Base::Made(internal::Handle::Create, {bits, 2, fingerprint_bits}, std::move(hasher));
  }

  // Removes one copy of `key`, and returns whether one was found. Erase only keys that you
  // inserted: erasing a false positive removes the other key that it collides with.
  template <typename Key>
  WORMHASH_ENTRY bool Erase(const Key& key) {
    return EraseHash(this->hasher_(key));
  }
  WORMHASH_ENTRY bool EraseHash(uint64_t hash) { return this->handle_.Erase(hash).value_or(false); }

  int fingerprint_bits() const { return shape().fingerprint_bits; }

  // These members are documented in filter_base.h.
  using Base::Clear, Base::UnionWith;
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count,
      Base::probe_count, Base::hasher, Base::key_form, Base::words;
  using Base::ForCapacity, Base::ForMemory, Base::OverWords;
  using Base::Insert, Base::InsertHash, Base::InsertBatch, Base::InsertHashBatch,
      Base::InsertColumn;
  using Base::Load, Base::FromBytes, Base::Save, Base::ToBytes, Base::Clone;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;

  WORMHASH_LACKS_COUNTS
  WORMHASH_LACKS_CLOCK
  WORMHASH_LACKS_IF_NEW(this_filter_stores_every_insert_so_use_MayContain_and_then_Insert)
  WORMHASH_LACKS(EraseBatch, use_Erase_on_each_key)
  WORMHASH_LACKS(EraseColumn, use_Erase_on_each_key)
  WORMHASH_LACKS(ForRate, this_filter_has_a_fixed_size_so_use_ForCapacity_or_GrowingFilter)

 private:
  friend struct internal::Access;
  CuckooFilter(internal::Handle handle, Hasher its_hasher)
      : Base(std::move(handle), std::move(its_hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_CUCKOO_FILTER_H_
