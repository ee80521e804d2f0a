#include "wormhash/key_column.h"

#include <algorithm>
#include <string>

#include "wormhash/hashing/key_rows.h"

namespace wormhash {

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
