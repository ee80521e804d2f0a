#include "wormhash/key_column.h"

#include <algorithm>
#include <string>
#include <type_traits>

#include "wormhash/hashing/key_rows.h"

namespace wormhash {

KeyColumn KeyColumn::OfParts(absl::Span<const KeyColumn> parts) {
  // A KeyColumn holds nothing but its KeyArray, so an array of the one is an array of the other.
  static_assert(std::is_standard_layout_v<KeyColumn> &&
                sizeof(KeyColumn) == sizeof(internal::KeyArray));
  size_t rows = 0;
  for (const KeyColumn& part : parts) rows = std::max(rows, part.rows());
  return KeyColumn(
      ArrayOfParts(reinterpret_cast<const internal::KeyArray*>(parts.data()), parts.size(), rows));
}

KeyColumn KeyColumn::Slice(size_t first, size_t count) const {
  first = std::min(first, keys_.rows);
  return KeyColumn(SliceOf(keys_, first, std::min(count, keys_.rows - first)));
}

std::optional<std::string_view> KeyColumn::StringAt(size_t row) const {
  std::string_view string;
  if (!ReadString(keys_, row, string)) return std::nullopt;
  return string;
}

}  // namespace wormhash
