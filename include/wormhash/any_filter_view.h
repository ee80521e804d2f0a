// A read-only filter whose kind and hasher are known only at run time, queried
// where it lies: in a buffer, a mapped file or another filter.
//
//   absl::StatusOr<AnyFilterView> view = AnyFilterView::Map("users.worm");
//   if (view.ok() && view->MayContain("ada")) ...

#ifndef WORMHASH_ANY_FILTER_VIEW_H_
#define WORMHASH_ANY_FILTER_VIEW_H_

#include <string>
#include <string_view>
#include <utility>

#include "wormhash/any_filter_base.h"
#include "wormhash/any_hasher.h"
#include "wormhash/filter_type.h"
#include "wormhash/filter_view.h"

namespace wormhash {

class AnyFilter;

// Opening checks the header and the length, in constant time. Damaged bits give wrong answers, but
// never a bad read; Verify() finds them. Copies are cheap and share the bytes.
class AnyFilterView : public AnyFilterBase<AnyFilterView> {
  using Base = AnyFilterBase;

 public:
  // `bytes` must outlive the view, and stay as they are. They may lie at any address; 64-byte
  // alignment is fastest.
  static absl::StatusOr<AnyFilterView> FromBytes(std::string_view bytes WORMHASH_BORROWS) {
    return Base::Stored(internal::Handle::View(bytes, Base::kExpected));
  }
  // The view and its copies own a string that is a temporary, or is moved in.
  template <typename String, internal::IfExpiringString<String> = 0>
  static absl::StatusOr<AnyFilterView> FromBytes(String&& bytes) {
    return Base::Stored(internal::Handle::ViewOwning(std::forward<String>(bytes), Base::kExpected));
  }

  // The view keeps the old contents if Save() replaces the file. Overwriting or truncating the file
  // in place can crash the reader, as with any mapping.
  static absl::StatusOr<AnyFilterView> Map(const std::string& path) {
    return Base::Stored(internal::Handle::Map(path, Base::kExpected));
  }

  // Reads all the bits and compares them with their checksum.
  absl::Status Verify() const { return handle_.Verify(); }

  // These share the filter's memory and keep it alive. They see every later change to the filter,
  // which must not run during a query. A shrink ends the life of earlier words(). Assigning another
  // filter to the variable, as a load does, leaves its views with the earlier one.
  // NOLINTBEGIN(google-explicit-constructor)
  AnyFilterView(const AnyFilter& filter);
  template <typename Filter, typename = internal::IfBuiltIn<Filter>>
  AnyFilterView(const Filter& filter_or_view)
      : Base(Access::HandleOf(filter_or_view).Share(), filter_or_view.hasher()) {}
  // NOLINTEND(google-explicit-constructor)

  // Returns the same bytes as a typed view, or FailedPrecondition if they hold another class.
  template <typename Filter>
  absl::StatusOr<FilterView<Filter>> As() const {
    absl::Status status = handle_.CheckIs(Access::Parts<Filter>::kExpected);
    if (!status.ok()) return status;
    return Access::Stored<FilterView<Filter>>(handle_);
  }

  // Returns a filter with its own copy of the bits, which are verified first.
  absl::StatusOr<AnyFilter> Clone() const;

  // filter_base.h and any_filter_base.h state the contracts of these members.
  using Base::AdvanceTo, Base::FollowClock, Base::TakeClockWarning, Base::now;
  using Base::Count, Base::CountHash, Base::CountBatch, Base::CountColumn;
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count,
      Base::probe_count, Base::key_form, Base::words;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;
  using Base::MayContainText, Base::MayContainTextColumn, Base::CountText;
  using Base::Save, Base::Write;
  using Base::type, Base::kind, Base::hasher;

 private:
  friend struct internal::Access;
  AnyFilterView(Handle handle, const AnyHasher& hasher) : Base(std::move(handle), hasher) {}
};

}  // namespace wormhash

#endif  // WORMHASH_ANY_FILTER_VIEW_H_
