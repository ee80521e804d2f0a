// Types and helpers that the functions of the C interface share. The C interface is built only on
// the library's public C++ interface.

#ifndef WORMHASH_C_SHIM_H_
#define WORMHASH_C_SHIM_H_

#include <algorithm>
#include <cstring>
#include <forward_list>
#include <new>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "wormhash/any_filter.h"
#include "wormhash/base/status.h"
#include "wormhash/build_options.h"
#include "wormhash/c.h"
#include "wormhash/filter_options.h"

struct wormhash_options {
  wormhash::FilterOptions filter;
  wormhash::BuildOptions build;
};

struct wormhash_filter {
  explicit wormhash_filter(wormhash::AnyFilter filter) : owned(std::move(filter)), view(*owned) {}
  explicit wormhash_filter(wormhash::AnyFilterView viewed) : view(std::move(viewed)) {}

  std::optional<wormhash::AnyFilter> owned;
  wormhash::AnyFilterView view;
  std::string kind = KindName(view.kind());
  std::string hash = view.hasher().name();
  // The first of these describes `described_form`. The others are earlier forms of the filter,
  // which are kept because wormhash_key_form() may have returned them.
  std::forward_list<std::string> key_forms{view.key_form().ToString()};
  wormhash::KeyForm described_form = view.key_form();
};

namespace wormhash::c {

// Does the work of Report() for a `status` that is an error.
wormhash_status ReportFailure(const absl::Status& status, char** error);
// Returns the code of `status`. If it is an error, also sets `*error` to a copy of its message.
inline wormhash_status Report(const absl::Status& status, char** error) {
  return status.ok() ? WORMHASH_OK : ReportFailure(status, error);
}

// Returns the error for a null argument called `name`.
absl::Status MustNotBeNull(const char* name);
// Returns that error if `pointer` is null and `elements` is not 0.
inline absl::Status Need(const void* pointer, const char* name, size_t elements = 1) {
  return pointer != nullptr || elements == 0 ? absl::OkStatus() : MustNotBeNull(name);
}

absl::Status NoMemory();
absl::StatusOr<std::string_view> KeyOf(const void* key, size_t size);

// Returns an error if `column` is null, has an unknown type, or lacks an array that it needs.
absl::Status CheckColumn(const wormhash_column* column);
// `column` must have passed CheckColumn(). If it has parts, the result points to `parts`.
KeyColumn ColumnOf(const wormhash_column& column, std::vector<KeyColumn>& parts);

// Checks `column`, and returns use(keys), where `keys` is the same column as a KeyColumn.
template <typename Use>
absl::Status WithColumn(const wormhash_column* column, Use use) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(CheckColumn(column));
  std::vector<KeyColumn> parts;
  return use(ColumnOf(*column, parts));
}
WORMHASH_CATCH_AND_RETURN(NoMemory())

// Calls make(), which returns an absl::StatusOr, and sets `*handle` to a new Handle that holds the
// result. On failure, sets `*handle` to null and reports the error through `error`.
template <typename Handle, typename Make>
wormhash_status Give(Handle** handle, char** error, Make make) WORMHASH_TRY {
  if (handle == nullptr) return Report(Need(handle, "the place for the handle"), error);
  *handle = nullptr;
  auto made = make();
  if (!made.ok()) return Report(made.status(), error);
  *handle = new (std::nothrow) Handle(*std::move(made));
  return Report(*handle == nullptr ? NoMemory() : absl::OkStatus(), error);
}
WORMHASH_CATCH_AND_RETURN(Report(NoMemory(), error))

// Splits a batch of `count` C strings into KeyColumns of up to 1024 keys. Calls use(column, first)
// on each until one fails, where `first` is the index in `keys` of the column's first key.
template <typename Use>
absl::Status ForEachPiece(const char* const* keys, const size_t* sizes, size_t count, Use use) {
  constexpr size_t kPiece = 1024;
  WORMHASH_RETURN_IF_ERROR(Need(keys, "keys", count));
  for (size_t i = 0; i < count; ++i) {
    if (keys[i] == nullptr)
      WORMHASH_RETURN_IF_ERROR(Need(nullptr, "a key", sizes == nullptr ? 1 : sizes[i]));
  }
  // The union leaves the string_views uninitialised. Zeroing them costs more than a short batch
  // does.
  union Room {
    Room() {}
    std::string_view keys[kPiece];
  } room;
  std::string_view* const piece = room.keys;
  for (size_t first = 0; first < count; first += kPiece) {
    const size_t rows = std::min(kPiece, count - first);
    for (size_t i = first; i < first + rows; ++i)
      piece[i - first] = {keys[i], sizes == nullptr ? std::strlen(keys[i]) : sizes[i]};
    WORMHASH_RETURN_IF_ERROR(use(KeyColumn::Of(absl::MakeConstSpan(piece, rows)), first));
  }
  return absl::OkStatus();
}

}  // namespace wormhash::c

#endif  // WORMHASH_C_SHIM_H_
