// AnyFilterView is a read-only filter whose kind and hasher are known only at run time. It queries
// data in place, in a buffer, a memory-mapped file or another filter.
//
//   absl::StatusOr<wormhash::AnyFilterView> view = wormhash::AnyFilterView::Map("users.worm");
//   bool maybe = !view.ok() || view->MayContain("ada");

#ifndef WORMHASH_ANY_FILTER_VIEW_H_
#define WORMHASH_ANY_FILTER_VIEW_H_

#include <string>
#include <string_view>
#include <utility>

#include "wormhash/any_filter_base.h"
#include "wormhash/any_hasher.h"
#include "wormhash/filter_type.h"
#include "wormhash/filter_view.h"
#include "wormhash/internal/export.h"
#include "wormhash/internal/lacks.h"

namespace wormhash {

class AnyFilter;

// Opening a view checks only the header and the length, so it takes constant time. Corrupt data can
// cause wrong answers, but never an out-of-bounds read. Verify() detects corruption. Copies of a
// view are cheap, and share the same bytes.
class AnyFilterView : public AnyFilterBase<AnyFilterView> {
  using Base = AnyFilterBase;

 public:
  // Returns a view of the saved filter in `bytes`, which must outlive the view and must not change.
  // `bytes` needs no alignment, but queries are fastest if it is aligned to 64 bytes.
  static absl::StatusOr<AnyFilterView> FromBytes(std::string_view bytes WORMHASH_BORROWS) {
    return Base::Stored(internal::Handle::View(bytes, Base::kExpected));
  }
  // This overload takes ownership of an rvalue std::string, which then lives as long as the view or
  // any copy of the view.
  template <typename String, internal::IfExpiringString<String> = 0>
  static absl::StatusOr<AnyFilterView> FromBytes(String&& bytes) {
    return Base::Stored(internal::Handle::ViewOwning(std::forward<String>(bytes), Base::kExpected));
  }

  // Memory-maps the file at `path` and returns a view of it. If Save() later replaces the file, the
  // view keeps the old contents. As with any mapping, overwriting or truncating the file in place
  // can crash the reader.
  static absl::StatusOr<AnyFilterView> Map(const std::string& path) {
    return Base::Stored(internal::Handle::Map(path, Base::kExpected));
  }

  // Reads all of the filter's data, and returns an error if it does not match the stored checksum.
  absl::Status Verify() const { return handle_.Verify(); }

  // These constructors create a view that shares the filter's memory and keeps it alive. The view
  // sees later changes to the filter, but a change must not run during a query. Shrinking the
  // filter invalidates any span that words() returned. If you assign another filter to the
  // variable, for example the result of Load(), the view still refers to the old filter.
  // NOLINTBEGIN(google-explicit-constructor)
  WORMHASH_EXPORT AnyFilterView(const AnyFilter& filter);
  template <typename Filter, typename = internal::IfBuiltIn<Filter>>
  AnyFilterView(const Filter& filter_or_view)
      : Base(Access::HandleOf(filter_or_view).Share(), filter_or_view.hasher()) {}
  // NOLINTEND(google-explicit-constructor)

  // Returns a typed view of the same bytes, or FailedPrecondition if their kind or hasher does not
  // match `Filter`.
  template <typename Filter>
  absl::StatusOr<FilterView<Filter>> As() const {
    absl::Status status = handle_.CheckIs(Access::Parts<Filter>::kExpected);
    if (!status.ok()) return status;
    return Access::Stored<FilterView<Filter>>(handle_);
  }

  // Calls Verify(), and then returns a modifiable filter that has its own copy of the data.
  WORMHASH_EXPORT absl::StatusOr<AnyFilter> Clone() const;

  // These members are documented in filter_base.h and any_filter_base.h.
  using Base::AdvanceTo, Base::FollowClock, Base::TakeClockWarning, Base::now;
  using Base::Count, Base::CountHash, Base::CountBatch, Base::CountColumn;
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count,
      Base::probe_count, Base::key_form, Base::words;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;
  using Base::MayContainText, Base::MayContainTextColumn, Base::CountText, Base::KeyFormFor;
  using Base::Save, Base::Write;
  using Base::type, Base::kind, Base::hasher, Base::file_size;

  WORMHASH_LACKS_INSERTS(a_view_is_read_only_so_use_Load_to_get_a_filter)
  WORMHASH_LACKS_EVERY(Erase, a_view_is_read_only_so_use_Load_to_get_a_filter)

 private:
  friend struct internal::Access;
  AnyFilterView(Handle handle, const AnyHasher& hasher) : Base(std::move(handle), hasher) {}
};

}  // namespace wormhash

#endif  // WORMHASH_ANY_FILTER_VIEW_H_
