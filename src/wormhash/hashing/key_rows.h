// Reading the rows of a KeyArray.

#ifndef WORMHASH_HASHING_KEY_ROWS_H_
#define WORMHASH_HASHING_KEY_ROWS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "wormhash/hashing/hash_stream.h"
#include "wormhash/internal/key_array.h"

namespace wormhash::internal {

inline bool HoldsStrings(KeyType type) {
  return type >= KeyType::kStringViews && type <= KeyType::kFixedWidth;
}
inline bool HoldsFloats(KeyType type) {
  return type == KeyType::kFloat || type == KeyType::kDouble;
}

// Reads the number in a row. The array may have any alignment.
template <typename Number>
Number NumberAt(const void* values, size_t row) {
  Number number;
  std::memcpy(&number, static_cast<const char*>(values) + row * sizeof(Number), sizeof(Number));
  return number;
}

// Returns visit(zero), where `zero` has the C++ type of the numbers in such an array.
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

inline bool IsDense(const KeyArray& keys) {
  return keys.validity == nullptr && keys.selected == KeyArray::kEveryRow;
}

inline size_t SelectedRows(const KeyArray& keys) {
  return keys.selected == KeyArray::kEveryRow ? keys.rows : keys.selected;
}

// Returns the `count` rows from `first` on, which the array has, without its selection. They are
// numbered from 0.
KeyArray SliceOf(const KeyArray& keys, size_t first, size_t count);

inline constexpr size_t kRowsAtOnce = 4096;

// ActiveRows are the rows of one piece of a column that are selected and valid.
struct ActiveRows : RowList {
  // Without a selection, the piece is this many rows from `first` on, active or not.
  size_t length = 0;
  // If some of those are null, this has a bit for each that says whether it is active.
  const uint64_t* valid = nullptr;
};

// Calls use(rows) with the active rows of each piece in turn, until it fails. A piece has at most
// kRowsAtOnce rows.
absl::Status ForActiveRows(const KeyArray& keys,
                           absl::FunctionRef<absl::Status(const ActiveRows&)> use);

inline constexpr size_t kHashesAtOnce = 1024;

// Calls use(hashes, index of the first) for up to kHashesAtOnce hashes at a time, until it fails.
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

// Works as ForActiveRows(), but calls use(hashes) with a stream of those rows. A dense array goes
// in one piece.
template <typename Use>
absl::Status ForActiveKeys(const KeyArray& keys, const HasherSpec& hasher, Use use) {
  if (IsDense(keys)) return use(HashStream(keys, hasher));
  return ForActiveRows(keys,
                       [&](const RowList& rows) { return use(HashStream(keys, hasher, rows)); });
}

}  // namespace wormhash::internal

#endif  // WORMHASH_HASHING_KEY_ROWS_H_
