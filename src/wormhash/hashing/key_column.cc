#include "wormhash/key_column.h"

#include <algorithm>
#include <string>

#include "wormhash/hashing/key_rows.h"

namespace wormhash {
namespace {

using internal::KeyArray;
using internal::KeyType;

template <typename Offset>
std::optional<std::string_view> CheckedString(const KeyArray& keys, size_t row) {
  const size_t start = internal::NumberAt<Offset>(keys.values, row);
  const size_t end = internal::NumberAt<Offset>(keys.values, row + 1);
  if (start > end || end > keys.bytes) return std::nullopt;
  return std::string_view(keys.text + start, end - start);
}

}  // namespace

KeyColumn KeyColumn::Slice(size_t first, size_t count) const {
  first = std::min(first, keys_.rows);
  return KeyColumn(SliceOf(keys_, first, std::min(count, keys_.rows - first)));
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
