// A read-only view that queries a saved filter in place, in a buffer or a memory-mapped file.
//
//   auto view = wormhash::FilterView<wormhash::BlockedBloomFilter<>>::Map("users.worm");
//   bool maybe = !view.ok() || view->MayContain("ada");

#ifndef WORMHASH_FILTER_VIEW_H_
#define WORMHASH_FILTER_VIEW_H_

#include <string>
#include <string_view>
#include <utility>

#include "wormhash/filter_base.h"
#include "wormhash/internal/lacks.h"

namespace wormhash {

// Opening a view checks only the header and the length, so it takes constant time. Corrupt data can
// cause wrong answers, but never an out-of-bounds read. Verify() detects corruption. Copies of a
// view are cheap, and share the same bytes.
template <typename Filter>
class FilterView : public FilterBase<FilterView<Filter>, internal::Access::LayoutOf<Filter>,
                                     internal::Access::HasherOf<Filter>> {
  using Base = FilterBase<FilterView, internal::Access::LayoutOf<Filter>,
                          internal::Access::HasherOf<Filter>>;

 public:
  // Returns a view of the saved filter in `bytes`, which must outlive the view and must not change.
  // `bytes` needs no alignment, but queries are fastest if it is aligned to 64 bytes.
  static absl::StatusOr<FilterView> FromBytes(std::string_view bytes WORMHASH_BORROWS) {
    return Base::Stored(internal::Handle::View(bytes, Base::kExpected));
  }
  // This overload takes ownership of an rvalue std::string, which then lives as long as the view or
  // any copy of the view.
  template <typename String, internal::IfExpiringString<String> = 0>
  static absl::StatusOr<FilterView> FromBytes(String&& bytes) {
    return Base::Stored(internal::Handle::ViewOwning(std::forward<String>(bytes), Base::kExpected));
  }

  // Memory-maps the file at `path` and returns a view of it. If Save() later replaces the file, the
  // view keeps the old contents. As with any mapping, overwriting or truncating the file in place
  // can crash the reader.
  static absl::StatusOr<FilterView> Map(const std::string& path) {
    return Base::Stored(internal::Handle::Map(path, Base::kExpected));
  }

  // Reads all of the filter's data, and returns an error if it does not match the stored checksum.
  absl::Status Verify() const { return this->handle_.Verify(); }

  // These members are documented in filter_base.h.
  using Base::AdvanceTo, Base::FollowClock, Base::TakeClockWarning, Base::now;
  using Base::Count, Base::CountHash, Base::CountBatch, Base::CountColumn;
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count,
      Base::probe_count, Base::hasher, Base::key_form, Base::words;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;

  WORMHASH_LACKS_INSERTS(a_view_is_read_only_so_use_Load_to_get_a_filter)
  WORMHASH_LACKS_EVERY(Erase, a_view_is_read_only_so_use_Load_to_get_a_filter)

 private:
  friend struct internal::Access;
  FilterView(internal::Handle handle, internal::Access::HasherOf<Filter> its_hasher)
      : Base(std::move(handle), std::move(its_hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_FILTER_VIEW_H_
