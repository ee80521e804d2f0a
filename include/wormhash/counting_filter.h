// A filter that grows, counts how often each key came, and can erase. It is made from a rate alone.
//
//   auto counts = wormhash::CountingFilter<>::ForRate(/*fp_rate=*/1e-6);
//   absl::Status inserted = counts->Insert("apple");
//   uint64_t apples = counts->Count("apple");
//   absl::StatusOr<bool> was_there = counts->Erase("apple");
//
// A count is too high only as often as a query gives a false positive. It is never too low, so long
// as you erase only what you inserted. A key takes 2 bits more than in a growing filter, and 12
// more bytes of the file once its count is above 3. Erasing gives the memory back.

#ifndef WORMHASH_COUNTING_FILTER_H_
#define WORMHASH_COUNTING_FILTER_H_

#include <cstdint>
#include <utility>

#include "wormhash/filter_base.h"

namespace wormhash {

namespace internal {
const Factory& CountingFactory();
using CountingLayout = CompiledLayout<FilterKind::kCounting, CountingFactory>;
}  // namespace internal

// An insert adds one to its key's count, and a union adds the counts. Filters are equal if they
// have the same keys and counts, however those came about.
template <typename Hasher = Xxh64>
class CountingFilter : public FilterBase<CountingFilter<Hasher>, internal::CountingLayout, Hasher> {
  using Base = FilterBase<CountingFilter, internal::CountingLayout, Hasher>;

 public:
  // filter_base.h states the contracts of these.
  using Base::Clear, Base::UnionWith;
  using Base::Count, Base::CountHash, Base::CountBatch, Base::CountColumn;
  using Base::Erase, Base::EraseHash, Base::EraseBatch, Base::EraseColumn;
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count,
      Base::probe_count, Base::hasher, Base::key_form, Base::ceiling;
  using Base::ForRate, Base::WithCeiling;
  using Base::Insert, Base::InsertHash, Base::InsertBatch, Base::InsertHashBatch,
      Base::InsertColumn;
  using Base::Load, Base::FromBytes, Base::Save, Base::ToBytes, Base::Clone;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;

 private:
  friend struct internal::Access;
  CountingFilter(internal::Handle handle, Hasher hasher)
      : Base(std::move(handle), std::move(hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_COUNTING_FILTER_H_
