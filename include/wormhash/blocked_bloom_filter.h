// The cache-blocked Bloom filter. All of a key's bits are in one cache line, at the cost of a few
// per cent more memory than the standard Bloom filter needs. If in doubt, use this filter.
//
//   auto filter = wormhash::BlockedBloomFilter<>::ForCapacity(/*keys=*/1000, /*fp_rate=*/0.01);
//   filter->Insert("apple");
//   bool maybe = filter->MayContain("apple");

#ifndef WORMHASH_BLOCKED_BLOOM_FILTER_H_
#define WORMHASH_BLOCKED_BLOOM_FILTER_H_

#include <cstdint>
#include <utility>

#include "wormhash/filter_base.h"
#include "wormhash/internal/layouts/blocked.h"

namespace wormhash {

template <typename Hasher = Xxh64>
class BlockedBloomFilter
    : public BloomFilterBase<BlockedBloomFilter<Hasher>, internal::BlockedLayout, Hasher> {
  using Base = BloomFilterBase<BlockedBloomFilter, internal::BlockedLayout, Hasher>;

 public:
  // Returns an empty filter of `bits` bits, rounded down to an odd number of 512-bit blocks.
  // `probes`, the number of bits that each key sets, must be from 1 to 64.
  static absl::StatusOr<BlockedBloomFilter> WithShape(uint64_t bits, int probes,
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
  BlockedBloomFilter(internal::Handle handle, Hasher its_hasher)
      : Base(std::move(handle), std::move(its_hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_BLOCKED_BLOOM_FILTER_H_
