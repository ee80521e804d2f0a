// The sectorized Bloom filter. A key sets one bit in each word of one cache line, which takes only
// a few vector instructions. It needs a few per cent more bits than the blocked filter, and it can
// shrink.
//
//   auto filter = wormhash::SectorizedBloomFilter<>::ForCapacity(/*keys=*/1000, /*fp_rate=*/0.01);
//   filter->Insert("apple");
//   bool maybe = filter->MayContain("apple");

#ifndef WORMHASH_SECTORIZED_BLOOM_FILTER_H_
#define WORMHASH_SECTORIZED_BLOOM_FILTER_H_

#include <cstdint>
#include <utility>

#include "wormhash/filter_base.h"
#include "wormhash/internal/layouts/sectorized.h"

namespace wormhash {

template <typename Hasher = Xxh64>
class SectorizedBloomFilter
    : public BloomFilterBase<SectorizedBloomFilter<Hasher>, internal::SectorizedLayout, Hasher> {
  using Base = BloomFilterBase<SectorizedBloomFilter, internal::SectorizedLayout, Hasher>;

 public:
  // `probes` is 4, 8 or 16. Rounds `bits` down to an odd number of blocks, which have 256 bits with
  // 4 probes and otherwise 512.
  static absl::StatusOr<SectorizedBloomFilter> WithShape(uint64_t bits, int probes,
                                                         Hasher hasher = Hasher()) {
    return Base::Made(internal::Handle::Create, {bits, probes}, std::move(hasher));
  }

  // Becomes the smallest filter of these probes whose CurrentFpRate() is at most `fp_rate`, and
  // loses no key. It never grows, and fails if its rate is higher already or if it is in the
  // caller's memory.
  absl::Status ShrinkToFit(double fp_rate) { return this->handle_.ShrinkToFit({0, fp_rate}); }

  // filter_base.h states the contracts of these.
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
  SectorizedBloomFilter(internal::Handle handle, Hasher hasher)
      : Base(std::move(handle), std::move(hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_SECTORIZED_BLOOM_FILTER_H_
