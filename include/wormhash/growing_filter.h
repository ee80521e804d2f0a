// A filter for a stream of unknown length. It starts at a few hundred bytes and grows as keys
// arrive. It keeps its false-positive rate up to a number of distinct keys called the ceiling,
// which is 2^32 unless you choose another with WithCeiling().
//
//   auto seen = wormhash::GrowingFilter<>::ForRate(/*fp_rate=*/1e-6);
//   absl::StatusOr<bool> is_new = seen->InsertIfNew("apple");
//
// With `keys` keys in the filter, each takes about `log2(ceiling / (fp_rate * keys)) + 3.5` bits,
// and the false-positive rate is at most `fp_rate * keys / ceiling`. Past the ceiling the rate can
// exceed `fp_rate`, but no key is lost.

#ifndef WORMHASH_GROWING_FILTER_H_
#define WORMHASH_GROWING_FILTER_H_

#include <cstdint>
#include <utility>

#include "wormhash/filter_base.h"
#include "wormhash/internal/export.h"
#include "wormhash/internal/lacks.h"

namespace wormhash {

namespace internal {
WORMHASH_EXPORT const Factory& GrowingFactory();
using GrowingLayout = CompiledLayout<FilterKind::kGrowing, GrowingFactory>;
}  // namespace internal

// UnionWith() and IntersectWith() work on any two growing filters that were created with the same
// options, whatever their sizes. Two such filters are equal if they hold the same keys, regardless
// of the order of the inserts.
template <typename Hasher = Xxh64>
class GrowingFilter : public FilterBase<GrowingFilter<Hasher>, internal::GrowingLayout, Hasher> {
  using Base = FilterBase<GrowingFilter, internal::GrowingLayout, Hasher>;

 public:
  // These members are documented in filter_base.h.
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

  WORMHASH_LACKS_ERASES
  WORMHASH_LACKS_COUNTS
  WORMHASH_LACKS_CLOCK
  WORMHASH_LACKS(ForCapacity, this_filter_grows_so_use_ForRate_or_WithCeiling)

 private:
  friend struct internal::Access;
  GrowingFilter(internal::Handle handle, Hasher its_hasher)
      : Base(std::move(handle), std::move(its_hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_GROWING_FILTER_H_
