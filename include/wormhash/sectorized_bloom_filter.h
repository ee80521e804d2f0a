// The sectorized Bloom filter. Each key picks a block within one cache line, and sets one bit in
// each word (sector) of that block, which takes only a few SIMD instructions. It needs a few per
// cent more memory than BlockedBloomFilter, and it can be shrunk after it is filled.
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
  // Returns an empty filter of `bits` bits, rounded down to an odd number of blocks. `probes` must
  // be 4, 8 or 16. A block has 256 bits if `probes` is 4, and 512 bits otherwise.
  static absl::StatusOr<SectorizedBloomFilter> WithShape(uint64_t bits, int probes,
                                                         Hasher hasher = Hasher()) {
    return Base::Made(internal::Handle::Create, {bits, probes}, std::move(hasher));
  }

  // Shrinks the filter to the smallest size at which CurrentFpRate() is at most `fp_rate`. It keeps
  // all its keys and its number of probes, and never grows. Fails if CurrentFpRate() is already
  // above `fp_rate`, or if the filter was made by OverWords().
  absl::Status ShrinkToFit(double fp_rate) { return this->handle_.ShrinkToFit({0, fp_rate}); }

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
  SectorizedBloomFilter(internal::Handle handle, Hasher its_hasher)
      : Base(std::move(handle), std::move(its_hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_SECTORIZED_BLOOM_FILTER_H_
