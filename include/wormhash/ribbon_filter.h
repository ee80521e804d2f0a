// The ribbon filter: the smallest. Any filter needs log2(1 / rate) bits a key, and at a rate of 1%
// this one takes 1.7% more. It is built once from all its keys, and never changed.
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

namespace wormhash {

namespace internal {
const Factory& RibbonFactory();
using RibbonLayout = CompiledLayout<FilterKind::kRibbon, RibbonFactory>;
}  // namespace internal

template <typename Hasher = Xxh64>
class RibbonFilter : public FilterBase<RibbonFilter<Hasher>, internal::RibbonLayout, Hasher> {
  using Base = FilterBase<RibbonFilter, internal::RibbonLayout, Hasher>;

 public:
  // Builds from any contiguous range of keys, which may be empty or have repeats. The rate
  // is at most `fp_rate`, which is at least 2^-39. The bytes depend only on the set
  // of keys, the rate and the hasher.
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

  // filter_base.h states the contracts of these.
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count, Base::hasher,
      Base::key_form, Base::words;
  using Base::Load, Base::FromBytes, Base::Save, Base::ToBytes, Base::Clone;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;

 private:
  friend struct internal::Access;
  RibbonFilter(internal::Handle handle, Hasher hasher)
      : Base(std::move(handle), std::move(hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_RIBBON_FILTER_H_
