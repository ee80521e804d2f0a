// The standard Bloom filter. It needs the least memory of any Bloom filter for a given
// false-positive rate, but each probe can be a cache miss. It can have any size, so it suits tiny
// sets.
//
//   auto filter = wormhash::BloomFilter<>::ForCapacity(/*keys=*/1000, /*fp_rate=*/0.01);
//   filter->Insert("apple");
//   bool maybe = filter->MayContain("apple");

#ifndef WORMHASH_BLOOM_FILTER_H_
#define WORMHASH_BLOOM_FILTER_H_

#include <cstdint>
#include <utility>

#include "wormhash/filter_base.h"
#include "wormhash/internal/layouts/standard.h"

namespace wormhash {

template <typename Hasher = Xxh64>
class BloomFilter : public BloomFilterBase<BloomFilter<Hasher>, internal::StandardLayout, Hasher> {
  using Base = BloomFilterBase<BloomFilter, internal::StandardLayout, Hasher>;

 public:
  // Returns an empty filter of `bits` bits, rounded down to an odd number. `probes`, the number of
  // bits that each key sets, must be from 1 to 64.
  static absl::StatusOr<BloomFilter> WithShape(uint64_t bits, int probes,
                                               Hasher hasher = Hasher()) {
    return Base::Made(internal::Handle::Create, {bits, probes}, std::move(hasher));
  }

  // These members are documented in filter_base.h.
  using Base::Clear, Base::UnionWith, Base::IntersectWith;
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count,
      Base::probe_count, Base::hasher, Base::key_form, Base::words;
  using Base::ForCapacity, Base::ForMemory, Base::OverWords;
  using Base::Insert, Base::InsertHash, Base::InsertBatch, Base::InsertHashBatch,
      Base::InsertColumn;
  using Base::InsertIfNew, Base::InsertHashIfNew, Base::InsertColumnIfNew;
  using Base::Load, Base::FromBytes, Base::Save, Base::ToBytes, Base::Clone;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;

 private:
  friend struct internal::Access;
  BloomFilter(internal::Handle handle, Hasher its_hasher)
      : Base(std::move(handle), std::move(its_hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_BLOOM_FILTER_H_
