// The ribbon filter, which is the smallest kind. Any filter needs at least log2(1 / fp_rate) bits
// per key, and at a false-positive rate of 1% a ribbon filter takes only 1.7% more. It is built
// once from all its keys, and cannot be changed afterwards.
//
//   auto filter = wormhash::RibbonFilter<>::FromKeys(keys, /*fp_rate=*/0.01);
//   bool maybe = filter->MayContain("apple");
//
// For keys that are not all in memory at once, use FilterBuilder<RibbonFilter<>>.

#ifndef WORMHASH_RIBBON_FILTER_H_
#define WORMHASH_RIBBON_FILTER_H_

#include <cstdint>
#include <utility>

#include "wormhash/build_options.h"
#include "wormhash/filter_base.h"
#include "wormhash/filter_builder.h"
#include "wormhash/internal/export.h"
#include "wormhash/internal/lacks.h"

namespace wormhash {

namespace internal {
WORMHASH_EXPORT const Factory& RibbonFactory();
using RibbonLayout = CompiledLayout<FilterKind::kRibbon, RibbonFactory>;
}  // namespace internal

template <typename Hasher = Xxh64>
class RibbonFilter : public FilterBase<RibbonFilter<Hasher>, internal::RibbonLayout, Hasher> {
  using Base = FilterBase<RibbonFilter, internal::RibbonLayout, Hasher>;

 public:
  // Builds a filter from `keys`, which is any contiguous range and may be empty or have duplicates.
  // The filter's false-positive rate is at most `fp_rate`, which must be at least 2^-39. Its bytes
  // depend only on the set of keys, `fp_rate` and `hasher`.
  template <typename Keys>
  static absl::StatusOr<RibbonFilter> FromKeys(const Keys& keys, double fp_rate,
                                               Hasher hasher = Hasher(),
                                               const BuildOptions& options = {}) {
    FilterBuilder<RibbonFilter> builder(std::move(hasher));
    builder.AddBatch(keys);
    return std::move(builder).Build(fp_rate, options);
  }

  static absl::StatusOr<RibbonFilter> FromHashes(absl::Span<const uint64_t> hashes, double fp_rate,
                                                 Hasher hasher = Hasher(),
                                                 const BuildOptions& options = {}) {
    FilterBuilder<RibbonFilter> builder(std::move(hasher));
    builder.AddHashBatch(hashes);
    return std::move(builder).Build(fp_rate, options);
  }

  // These members are documented in filter_base.h.
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count, Base::hasher,
      Base::key_form, Base::words;
  using Base::Load, Base::FromBytes, Base::Save, Base::ToBytes, Base::Clone;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;

  WORMHASH_LACKS_ERASES
  WORMHASH_LACKS_COUNTS
  WORMHASH_LACKS_CLOCK
  WORMHASH_LACKS_INSERTS(a_ribbon_is_built_once_so_use_FromKeys_or_FilterBuilder)
  WORMHASH_LACKS(ForCapacity, a_ribbon_is_built_once_so_use_FromKeys_or_FilterBuilder)
  WORMHASH_LACKS(ForRate, a_ribbon_is_built_once_so_use_FromKeys_or_FilterBuilder)

 private:
  friend struct internal::Access;
  RibbonFilter(internal::Handle handle, Hasher its_hasher)
      : Base(std::move(handle), std::move(its_hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_RIBBON_FILTER_H_
