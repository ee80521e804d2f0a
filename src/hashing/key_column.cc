#include "wormhash/key_column.h"

#include <algorithm>
#include <string>

#include "src/hashing/rows.h"

namespace wormhash {
namespace {

using internal::KeyArray;
using internal::KeyType;

// Returns the distance from one row's value, or offset, to the next.
size_t BytesOfARow(const KeyArray& keys) {
  if (keys.type == KeyType::kFixedWidth) return keys.bytes;
  if (keys.type == KeyType::kStringViews) return sizeof(std::string_view);
  if (keys.type == KeyType::kStdStrings) return sizeof(std::string);
  if (keys.type == KeyType::kOffsets32) return sizeof(uint32_t);
  return WithNumberType(keys.type, [](auto zero) { return sizeof(zero); });
}

template <typename Offset>
std::optional<std::string_view> CheckedString(const KeyArray& keys, size_t row) {
  const size_t start = internal::NumberAt<Offset>(keys.values, row);
  const size_t end = internal::NumberAt<Offset>(keys.values, row + 1);
  if (start > end || end > keys.bytes) return std::nullopt;
  return std::string_view(keys.text + start, end - start);
}

}  // namespace

KeyColumn KeyColumn::Slice(size_t first, size_t count) const {
  KeyArray slice = keys_;
  first = std::min(first, keys_.rows);
  slice.values = static_cast<const char*>(keys_.values) + first * BytesOfARow(keys_);
  slice.rows = std::min(count, keys_.rows - first);
  slice.validity_offset += first;
  slice.selection = nullptr;
  slice.selected = KeyArray::kEveryRow;
  return KeyColumn(slice);
}

std::optional<std::string_view> KeyColumn::StringAt(size_t row) const {
  switch (keys_.type) {
    case KeyType::kStringViews:
      return static_cast<const std::string_view*>(keys_.values)[row];
    case KeyType::kStdStrings:
      return static_cast<const std::string*>(keys_.values)[row];
    case KeyType::kOffsets32:
      return CheckedString<uint32_t>(keys_, row);
    case KeyType::kOffsets64:
      return CheckedString<uint64_t>(keys_, row);
    case KeyType::kFixedWidth:
      return std::string_view(static_cast<const char*>(keys_.values) + row * keys_.bytes,
                              keys_.bytes);
    default:
      return std::nullopt;
  }
}

}  // namespace wormhash
