#include "wormhash/hashing/key_rows.h"

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>

#include "wormhash/base/status.h"
#include "wormhash/simd/bits.h"

namespace wormhash::internal {
namespace {

// Writes a bitmap with a 1 for each row of [first, first + count) that is not null. `count` is at
// most kRowsAtOnce.
void ReadValidity(const KeyArray& keys, size_t first, size_t count, uint64_t* valid) {
  bool is_first = true;
  const auto read = [&](const KeyArray& from, size_t row) {
    if (from.validity == nullptr) return;
    if (std::exchange(is_first, false))
      return ReadBitmap(from.validity, from.validity_offset + row, count, valid);
    uint64_t more[kRowsAtOnce / 64];
    ReadBitmap(from.validity, from.validity_offset + row, count, more);
    for (size_t i = 0; i < (count + 63) / 64; ++i) valid[i] &= more[i];
  };
  read(keys, first);
  for (const KeyArray& part : PartsOf(keys)) read(part, FirstRowOfParts(keys) + first);
}

}  // namespace

size_t BytesOfARow(const KeyArray& keys) {
  if (keys.type == KeyType::kFixedWidth || keys.type == KeyType::kDecimals) return keys.bytes;
  if (keys.type == KeyType::kParts) return 0;
  if (keys.type == KeyType::kDates) return sizeof(Date);
  if (keys.type == KeyType::kDecimalObjects) return sizeof(Decimal);
  if (keys.type == KeyType::kInt128 || keys.type == KeyType::kUint128) return sizeof(__int128_t);
  if (keys.type == KeyType::kStringViews) return sizeof(std::string_view);
  if (keys.type == KeyType::kStdStrings) return sizeof(std::string);
  if (keys.type == KeyType::kOffsets32) return sizeof(uint32_t);
  return WithNumberType(keys.type, [](auto zero) { return sizeof(zero); });
}

bool HasNullPart(const KeyArray& keys, size_t row) {
  row += FirstRowOfParts(keys);
  const absl::Span<const KeyArray> parts = PartsOf(keys);
  return std::any_of(parts.begin(), parts.end(), [&](const KeyArray& part) {
    return row >= part.rows || !IsMarkedValid(part, row);
  });
}

KeyArray PartOf(const KeyArray& keys, size_t index) {
  KeyArray part = SliceOf(PartsOf(keys)[index], FirstRowOfParts(keys), keys.rows);
  part.selection = keys.selection;
  part.selected = keys.selected;
  part.first_index = keys.first_index;
  return part;
}

KeyArray SliceOf(const KeyArray& keys, size_t first, size_t count) {
  KeyArray slice = keys;
  slice.values = static_cast<const char*>(keys.values) + first * BytesOfARow(keys);
  if (keys.type == KeyType::kParts) slice.detail += static_cast<int64_t>(first);
  slice.rows = count;
  slice.validity_offset += first;
  if (keys.arguments != nullptr) slice.arguments += first;
  slice.selection = nullptr;
  slice.selected = KeyArray::kEveryRow;
  return slice;
}

absl::Status ForActiveRows(const KeyArray& keys,
                           absl::FunctionRef<absl::Status(const ActiveRows&)> use) {
  uint32_t offsets[kRowsAtOnce];
  uint64_t valid[kRowsAtOnce / 64];
  const size_t total = SelectedRows(keys);
  const bool may_have_nulls = MayHaveNulls(keys);
  for (size_t first = 0; first < total; first += kRowsAtOnce) {
    const size_t length = std::min(kRowsAtOnce, total - first);
    ActiveRows rows{{first, nullptr, length}, length};
    if (keys.selected != KeyArray::kEveryRow) {
      rows = {{0, keys.selection + first, length}};
      if (may_have_nulls) {
        size_t count = 0;
        for (size_t i = 0; i < length; ++i) {
          offsets[count] = rows.offsets[i];
          count += size_t{IsValid(keys, rows.offsets[i])};
        }
        rows = {{0, offsets, count}};
      }
    } else if (may_have_nulls) {
      ReadValidity(keys, first, length, valid);
      const size_t count = ListSetBits(valid, length, 0, nullptr, offsets);
      if (count < length) rows = {{first, offsets, count}, length, valid};
    }
    WORMHASH_RETURN_IF_ERROR(use(rows));
  }
  return absl::OkStatus();
}

}  // namespace wormhash::internal
