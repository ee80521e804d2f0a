// Helpers for reading the rows of a KeyArray, and for skipping rows that are null or not selected.

#ifndef WORMHASH_HASHING_KEY_ROWS_H_
#define WORMHASH_HASHING_KEY_ROWS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "wormhash/hashing/hash_stream.h"
#include "wormhash/internal/few_keys.h"
#include "wormhash/internal/key_array.h"
#include "wormhash/key_column.h"

namespace wormhash::internal {

// Returns visit(T{}), where T is the C++ number type that corresponds to `type`.
template <typename Visit>
auto WithNumberType(KeyType type, Visit visit) {
  switch (type) {
    case KeyType::kInt8:
      return visit(int8_t{});
    case KeyType::kUint8:
      return visit(uint8_t{});
    case KeyType::kInt16:
      return visit(int16_t{});
    case KeyType::kUint16:
      return visit(uint16_t{});
    case KeyType::kInt32:
      return visit(int32_t{});
    case KeyType::kUint32:
      return visit(uint32_t{});
    case KeyType::kInt64:
      return visit(int64_t{});
    case KeyType::kFloat:
      return visit(float{});
    case KeyType::kDouble:
      return visit(double{});
    default:
      return visit(uint64_t{});
  }
}

// Returns whether `keys`, or one of its parts, has a bitmap of nulls.
inline bool MayHaveNulls(const KeyArray& keys) {
  for (const KeyArray& part : PartsOf(keys)) {
    if (part.validity != nullptr) return true;
  }
  return keys.validity != nullptr;
}

inline bool IsDense(const KeyArray& keys) {
  return !MayHaveNulls(keys) && keys.selected == KeyArray::kEveryRow;
}

// `strings` must hold strings.
inline Content ContentOf(const KeyArray& strings) { return static_cast<Content>(strings.detail); }

inline size_t SelectedRows(const KeyArray& keys) {
  return keys.selected == KeyArray::kEveryRow ? keys.rows : keys.selected;
}

// Returns the stride of `keys.values`: the number of bytes from one row's entry to the next.
size_t BytesOfARow(const KeyArray& keys);

// Returns rows [first, first + count) of `keys`, renumbered from 0. The range must be within the
// array. Any selection is dropped.
KeyArray SliceOf(const KeyArray& keys, size_t first, size_t count);

// Returns part number `index` of `keys`, with the rows and the selection of `keys`. The parts must
// all be long enough, as CheckKeys() ensures.
KeyArray PartOf(const KeyArray& keys, size_t index);

inline constexpr size_t kRowsAtOnce = 4096;

// A column with fewer selected rows than this has its nulls and answers handled one row at a time.
inline constexpr size_t kFewRows = kMostFew;

// Returns the active rows of a column that has fewer than kFewRows selected rows. Unless the column
// is dense, they are listed in `offsets`.
WORMHASH_INLINE RowList ListFewActiveRows(const KeyArray& keys, uint32_t* offsets) {
  if (IsDense(keys)) return {0, nullptr, keys.rows};
  size_t count = 0;
  for (uint32_t i = 0; i < SelectedRows(keys); ++i) {
    offsets[count] = keys.selected == KeyArray::kEveryRow ? i : keys.selection[i];
    count += size_t{IsValid(keys, offsets[count])};
  }
  return {0, offsets, count};
}

// The "active" rows of one piece of a column, meaning the rows that are selected and not null.
struct ActiveRows : RowList {
  // The number of rows in the piece, including null rows. It is 0 if the column has a selection.
  size_t length = 0;
  // A bitmap with a 1 for each non-null row. It is set only if some of the `length` rows are null.
  const uint64_t* valid = nullptr;
};

// Splits `keys` into pieces of at most kRowsAtOnce rows, and calls use(rows) with the active rows
// of each piece. Stops at the first error.
absl::Status ForActiveRows(const KeyArray& keys,
                           absl::FunctionRef<absl::Status(const ActiveRows&)> use);

inline constexpr size_t kHashesAtOnce = 1024;

// Reads `stream` in pieces of up to kHashesAtOnce hashes. Calls use(hashes, first) for each piece,
// where `first` is the piece's position in the stream. Stops at the first error.
template <typename Use>
absl::Status ReadInPieces(const HashStream& stream, Use use) {
  uint64_t hashes[kHashesAtOnce];
  for (size_t first = 0; first < stream.size(); first += kHashesAtOnce) {
    const size_t count = std::min(kHashesAtOnce, stream.size() - first);
    stream.Read(first, count, hashes);
    if (absl::Status status = use(absl::MakeConstSpan(hashes, count), first); !status.ok())
      return status;
  }
  return absl::OkStatus();
}

// Like ForActiveRows(), but passes `use` a HashStream of the active rows. If `keys` has no validity
// bitmap and no selection, `use` is called once with all the keys.
template <typename Use>
absl::Status ForActiveKeys(const KeyArray& keys, const HasherSpec& hasher, Use use) {
  if (IsDense(keys)) return use(HashStream(keys, hasher));
  if (SelectedRows(keys) == 0) return absl::OkStatus();
  if (SelectedRows(keys) < kFewRows) {
    uint32_t offsets[kFewRows];
    return use(HashStream(keys, hasher, ListFewActiveRows(keys, offsets)));
  }
  return ForActiveRows(keys,
                       [&](const RowList& rows) { return use(HashStream(keys, hasher, rows)); });
}

}  // namespace wormhash::internal

#endif  // WORMHASH_HASHING_KEY_ROWS_H_
