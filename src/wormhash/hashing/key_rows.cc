#include "wormhash/hashing/key_rows.h"

#include <algorithm>
#include <string>
#include <string_view>

#include "wormhash/base/status.h"
#include "wormhash/simd/bits.h"

namespace wormhash::internal {
namespace {

// Returns the stride of `keys.values`: the number of bytes from one row's entry to the next.
size_t BytesOfARow(const KeyArray& keys) {
  if (keys.type == KeyType::kFixedWidth) return keys.bytes;
  if (keys.type == KeyType::kStringViews) return sizeof(std::string_view);
  if (keys.type == KeyType::kStdStrings) return sizeof(std::string);
  if (keys.type == KeyType::kOffsets32) return sizeof(uint32_t);
  return WithNumberType(keys.type, [](auto zero) { return sizeof(zero); });
}

}  // namespace

KeyArray SliceOf(const KeyArray& keys, size_t first, size_t count) {
  KeyArray slice = keys;
  slice.values = static_cast<const char*>(keys.values) + first * BytesOfARow(keys);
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
  for (size_t first = 0; first < total; first += kRowsAtOnce) {
    const size_t length = std::min(kRowsAtOnce, total - first);
    ActiveRows rows{{first, nullptr, length}, length};
    if (keys.selected != KeyArray::kEveryRow) {
      rows = {{0, keys.selection + first, length}};
      if (keys.validity != nullptr) {
        size_t count = 0;
        for (size_t i = 0; i < length; ++i) {
          offsets[count] = rows.offsets[i];
          count += size_t{IsValid(keys, rows.offsets[i])};
        }
        rows = {{0, offsets, count}};
      }
    } else if (keys.validity != nullptr) {
      ReadBitmap(keys.validity, keys.validity_offset + first, length, valid);
      const size_t count = ListSetBits(valid, length, 0, nullptr, offsets);
      if (count < length) rows = {{first, offsets, count}, length, valid};
    }
    WORMHASH_RETURN_IF_ERROR(use(rows));
  }
  return absl::OkStatus();
}

}  // namespace wormhash::internal
