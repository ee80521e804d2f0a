// A stored filter, queried where it lies: in a buffer or a mapped file.
//
//   auto view = FilterView<BlockedBloomFilter<>>::Map("users.worm");
//   if (view.ok() && view->MayContain("ada")) ...

#ifndef WORMHASH_FILTER_VIEW_H_
#define WORMHASH_FILTER_VIEW_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "wormhash/internal/filter_reader.h"
#include "wormhash/internal/table_io.h"

namespace wormhash {

// Has the queries of `Filter`. Opening checks the header and the length, in
// constant time. Damaged bits give wrong answers, but never a bad read; Verify()
// finds them. Copies are cheap and share the bytes.
template <typename Filter>
class FilterView : public internal::FilterReader<internal::FilterAccess::Layout<Filter>,
                                                 internal::FilterAccess::Hasher<Filter>> {
  using Hasher = internal::FilterAccess::Hasher<Filter>;

 public:
  // `bytes` must outlive the view and be 8-byte aligned; 64 is fastest.
  static absl::StatusOr<FilterView> FromBytes(std::string_view bytes) {
    return Wrap(internal::ViewTable(bytes, kType));
  }

  // The view keeps the old contents if Save() replaces the file. Overwriting or
  // truncating the file in place can crash the reader, as with any mapping.
  static absl::StatusOr<FilterView> Map(const std::string& path) {
    return Wrap(internal::MapTable(path, kType));
  }

  // Reads all the bits and compares them with their checksum.
  absl::Status Verify() const { return internal::StoredTable{this->table_, checksum_}.Verify(); }

 private:
  static constexpr internal::FilterType kType{internal::FilterAccess::Layout<Filter>::kKind,
                                              internal::kHasherId<Hasher>};

  explicit FilterView(const internal::StoredTable& stored)
      : FilterView::FilterReader(stored.table, Hasher(stored.table.spec().seed)),
        checksum_(stored.checksum) {}

  static absl::StatusOr<FilterView> Wrap(const absl::StatusOr<internal::StoredTable>& stored) {
    if (!stored.ok()) return stored.status();
    return FilterView(*stored);
  }

  uint64_t checksum_;
};

}  // namespace wormhash

#endif  // WORMHASH_FILTER_VIEW_H_
