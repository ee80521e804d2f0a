// A filter that forgets each key once a span of time, the window, has passed since the key's last
// insert. It grows as keys arrive, so creating one takes only a window and a false-positive rate.
//
//   auto recent = wormhash::ExpiringFilter<>::ForWindow(/*window=*/3600, /*fp_rate=*/1e-6);
//   recent->AdvanceTo(now);  // You supply the time. For the system clock, see FollowClock().
//   absl::StatusOr<bool> is_new = recent->InsertIfNew("apple");
//
// The filter records times in steps of `ceil(window / 8)`. A key that is inserted at time `t` is
// found up to and including `t + window`. It expires at most one step later, and is then reported
// only as a false positive.
//
// On a steady stream, memory stays bounded: the filter stores only the keys of about the last ten
// steps. Ten steps are about 1.25 windows, or more if the window is so short that rounding up
// lengthens the step. Each key takes 4 bits more than in a GrowingFilter.

#ifndef WORMHASH_EXPIRING_FILTER_H_
#define WORMHASH_EXPIRING_FILTER_H_

#include <cstdint>
#include <utility>

#include "wormhash/filter_base.h"
#include "wormhash/internal/export.h"
#include "wormhash/internal/lacks.h"
#include "wormhash/window.h"

namespace wormhash {

namespace internal {
WORMHASH_EXPORT const Factory& ExpiringFactory();
using ExpiringLayout = CompiledLayout<FilterKind::kExpiring, ExpiringFactory>;
}  // namespace internal

// Insert() renews the timestamp of a key that is already present, but InsertIfNew() does not. A
// union takes the later of the two filters' clocks, and the later timestamp for each key, so both
// clocks must count from the same origin. Clear() does not change the clock; ResetClock() does.
template <typename Hasher = Xxh64>
class ExpiringFilter : public FilterBase<ExpiringFilter<Hasher>, internal::ExpiringLayout, Hasher> {
  using Base = FilterBase<ExpiringFilter, internal::ExpiringLayout, Hasher>;

 public:
  // Returns an empty filter that remembers each key for `window`, with its clock at 0. Its
  // false-positive rate stays at or below `fp_rate` for up to kDefaultCeiling unexpired keys. A
  // `window` that is a plain number is in Window::kTicks.
  static absl::StatusOr<ExpiringFilter> ForWindow(uint64_t window, double fp_rate,
                                                  Hasher hasher = Hasher()) {
    return ForWindow(Window{window}, fp_rate, std::move(hasher));
  }
  static absl::StatusOr<ExpiringFilter> ForWindow(Window window, double fp_rate,
                                                  Hasher hasher = Hasher()) {
    return WithCeiling(kDefaultCeiling, window, fp_rate, std::move(hasher));
  }

  // Like ForWindow(), but the filter keeps `fp_rate` for up to `keys` unexpired keys.
  static absl::StatusOr<ExpiringFilter> WithCeiling(uint64_t keys, Window window, double fp_rate,
                                                    Hasher hasher = Hasher()) {
    return Base::MadeToGrow(keys, window, fp_rate, std::move(hasher));
  }

  Window window() const { return this->handle_.spec().window; }

  // These two insert row i of `keys` at times[i], which is in the unit of the filter's Window. The
  // result is that of calling AdvanceTo() and then Insert() or InsertIfNew() for each row, so it
  // does not depend on how the rows are divided into calls. A late row, whose time is before now(),
  // is looked up and stored at now(). The time of a row that is null or is not selected is ignored.
  // If Window::CheckTime() refuses any time, the calls return InvalidArgument and change nothing.
  absl::Status InsertColumn(const KeyColumn& keys, absl::Span<const uint64_t> times) {
    return this->handle_.InsertWith(internal::Access::ArrayOf(keys), times);
  }
  absl::StatusOr<size_t> InsertColumnIfNew(const KeyColumn& keys, absl::Span<const uint64_t> times,
                                           Answers are_new) {
    return this->handle_.InsertIfNewAt(internal::Access::ArrayOf(keys), times,
                                       internal::Access::ArrayOf(are_new));
  }

  // These members are documented in filter_base.h.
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

  WORMHASH_LACKS_ERASES
  WORMHASH_LACKS_COUNTS
  WORMHASH_LACKS(ForCapacity, an_expiring_filter_needs_a_window_so_use_ForWindow)
  WORMHASH_LACKS(ForRate, an_expiring_filter_needs_a_window_so_use_ForWindow)

 private:
  friend struct internal::Access;
  ExpiringFilter(internal::Handle handle, Hasher its_hasher)
      : Base(std::move(handle), std::move(its_hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_EXPIRING_FILTER_H_
