// A filter that grows, and forgets each key a window of time after its last insert. It is made from
// a window and a rate, and runs for ever in the memory of 1.25 windows' keys.
//
//   auto recent = wormhash::ExpiringFilter<>::ForWindow(/*window=*/3600, /*fp_rate=*/1e-6);
//   recent->AdvanceTo(now);  // The clock is yours, or else call FollowClock().
//   absl::StatusOr<bool> is_new = recent->InsertIfNew("apple");
//
// A key that is inserted at the time t is found up to t + window. From t + 9/8 of the window,
// rounded up, it is as absent as any other. A key takes 4 bits more than in a growing filter.

#ifndef WORMHASH_EXPIRING_FILTER_H_
#define WORMHASH_EXPIRING_FILTER_H_

#include <cstdint>
#include <utility>

#include "wormhash/filter_base.h"
#include "wormhash/window.h"

namespace wormhash {

namespace internal {
const Factory& ExpiringFactory();
using ExpiringLayout = CompiledLayout<FilterKind::kExpiring, ExpiringFactory>;
}  // namespace internal

// Insert() renews a key, and InsertIfNew() does not renew one that it finds. A union takes the
// later of the two clocks, and the later time of each key, so both filters must count from the same
// start. Clear() leaves the clock as it is, and ResetClock() sets it.
template <typename Hasher = Xxh64>
class ExpiringFilter : public FilterBase<ExpiringFilter<Hasher>, internal::ExpiringLayout, Hasher> {
  using Base = FilterBase<ExpiringFilter, internal::ExpiringLayout, Hasher>;

 public:
  // These return an empty filter at the time 0, whose rate holds up to kDefaultCeiling keys in a
  // window. A plain number is a window of ticks.
  static absl::StatusOr<ExpiringFilter> ForWindow(uint64_t window, double fp_rate,
                                                  Hasher hasher = Hasher()) {
    return ForWindow(Window{window}, fp_rate, std::move(hasher));
  }
  static absl::StatusOr<ExpiringFilter> ForWindow(Window window, double fp_rate,
                                                  Hasher hasher = Hasher()) {
    return WithCeiling(kDefaultCeiling, window, fp_rate, std::move(hasher));
  }

  // Returns an empty filter whose rate holds while at most `keys` have not expired.
  static absl::StatusOr<ExpiringFilter> WithCeiling(uint64_t keys, Window window, double fp_rate,
                                                    Hasher hasher = Hasher()) {
    return Base::MadeToGrow(keys, window, fp_rate, std::move(hasher));
  }

  Window window() const { return this->handle_.spec().window; }

  // filter_base.h states the contracts of these.
  using Base::AdvanceTo, Base::FollowClock, Base::ResetClock, Base::TakeClockWarning, Base::now;
  using Base::Clear, Base::UnionWith, Base::UnionAt;
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count,
      Base::probe_count, Base::hasher, Base::key_form, Base::ceiling;
  using Base::Insert, Base::InsertHash, Base::InsertBatch, Base::InsertHashBatch,
      Base::InsertColumn;
  using Base::InsertIfNew, Base::InsertHashIfNew, Base::InsertColumnIfNew;
  using Base::Load, Base::FromBytes, Base::Save, Base::ToBytes, Base::Clone;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;

 private:
  friend struct internal::Access;
  ExpiringFilter(internal::Handle handle, Hasher hasher)
      : Base(std::move(handle), std::move(hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_EXPIRING_FILTER_H_
