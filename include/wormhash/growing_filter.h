// A filter for a stream of unknown length. It starts at a few hundred bytes, grows
// with its keys, and keeps its rate up to a ceiling of 2^32 keys or another of yours.
//
//   auto seen = wormhash::GrowingFilter<>::ForRate(/*fp_rate=*/1e-6);
//   absl::StatusOr<bool> is_new = seen->InsertIfNew("apple");
//
// A key takes about log2(ceiling / (fp_rate * keys)) + 3.5 bits. The rate is
// fp_rate * keys / ceiling or less, so past the ceiling it rises, but no key is lost.

#ifndef WORMHASH_GROWING_FILTER_H_
#define WORMHASH_GROWING_FILTER_H_

#include <cstdint>
#include <utility>

#include "wormhash/filter_base.h"

namespace wormhash {

namespace internal {
const Factory& GrowingFactory();
using GrowingLayout = CompiledLayout<FilterKind::kGrowing, GrowingFactory>;
}  // namespace internal

// Filters with the same options unite and intersect, whatever their sizes. They are equal if they
// have the same keys, in whatever order those came.
template <typename Hasher = Xxh64>
class GrowingFilter : public FilterBase<GrowingFilter<Hasher>, internal::GrowingLayout, Hasher> {
  using Base = FilterBase<GrowingFilter, internal::GrowingLayout, Hasher>;

 public:
  // filter_base.h states the contracts of these.
  using Base::Clear, Base::UnionWith, Base::IntersectWith;
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count,
      Base::probe_count, Base::hasher, Base::key_form, Base::ceiling;
  using Base::ForRate, Base::WithCeiling;
  using Base::Insert, Base::InsertHash, Base::InsertBatch, Base::InsertHashBatch,
      Base::InsertColumn;
  using Base::InsertIfNew, Base::InsertHashIfNew, Base::InsertColumnIfNew;
  using Base::Load, Base::FromBytes, Base::Save, Base::ToBytes, Base::Clone;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;

 private:
  friend struct internal::Access;
  GrowingFilter(internal::Handle handle, Hasher hasher)
      : Base(std::move(handle), std::move(hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_GROWING_FILTER_H_
