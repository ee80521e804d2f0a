// A stored filter, queried where it lies: in a buffer or a mapped file.
//
//   auto view = FilterView<BlockedBloomFilter<>>::Map("users.worm");
//   if (view.ok() && view->MayContain("ada")) ...

#ifndef WORMHASH_FILTER_VIEW_H_
#define WORMHASH_FILTER_VIEW_H_

#include <string>
#include <string_view>
#include <utility>

#include "wormhash/filter_base.h"

namespace wormhash {

// Opening checks the header and the length, in constant time. Damaged bits give wrong answers, but
// never a bad read; Verify() finds them. Copies are cheap and share the bytes.
template <typename Filter>
class FilterView : public FilterBase<FilterView<Filter>, internal::Access::LayoutOf<Filter>,
                                     internal::Access::HasherOf<Filter>> {
  using Base = FilterBase<FilterView, internal::Access::LayoutOf<Filter>,
                          internal::Access::HasherOf<Filter>>;

 public:
  // `bytes` must outlive the view, and stay as they are. They may lie at any address; 64-byte
  // alignment is fastest.
  static absl::StatusOr<FilterView> FromBytes(std::string_view bytes WORMHASH_BORROWS) {
    return Base::Stored(internal::Handle::View(bytes, Base::kExpected));
  }
  // The view and its copies own a string that is a temporary, or is moved in.
  template <typename String, internal::IfExpiringString<String> = 0>
  static absl::StatusOr<FilterView> FromBytes(String&& bytes) {
    return Base::Stored(internal::Handle::ViewOwning(std::forward<String>(bytes), Base::kExpected));
  }

  // The view keeps the old contents if Save() replaces the file. Overwriting or truncating the file
  // in place can crash the reader, as with any mapping.
  static absl::StatusOr<FilterView> Map(const std::string& path) {
    return Base::Stored(internal::Handle::Map(path, Base::kExpected));
  }

  // Reads all the bits and compares them with their checksum.
  absl::Status Verify() const { return this->handle_.Verify(); }

  // filter_base.h states the contracts of these.
  using Base::AdvanceTo, Base::FollowClock, Base::TakeClockWarning, Base::now;
  using Base::Count, Base::CountHash, Base::CountBatch, Base::CountColumn;
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count,
      Base::probe_count, Base::hasher, Base::key_form, Base::words;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;

 private:
  friend struct internal::Access;
  FilterView(internal::Handle handle, internal::Access::HasherOf<Filter> hasher)
      : Base(std::move(handle), std::move(hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_FILTER_VIEW_H_
