#include "cli/input/nul_runs.h"

#include <algorithm>
#include <string_view>
#include <utility>

namespace wormhash::cli {

std::optional<size_t> NulRunDropper::Drop(std::string& text, size_t from, bool ended) {
  // In UTF-32, a character of ASCII has this many NULs.
  constexpr size_t kMostNulsOfACharacter = 3;
  if (held_.empty() && text.find('\0', from) == std::string::npos) {
    if (text.size() == from) return std::nullopt;
    at_line_start_ = EndsLine(text.back());
    within_run_ = false;
    return std::nullopt;
  }
  const std::string read = std::exchange(held_, {}) + text.substr(from);
  text.resize(from);
  std::optional<size_t> first;
  for (std::string_view rest = read; !rest.empty();) {
    const bool is_run = rest[0] == '\0';
    const size_t length =
        std::min(rest.size(), is_run ? rest.find_first_not_of('\0') : rest.find('\0'));
    bool drops = is_run && at_line_start_;
    if (drops && !within_run_ && length <= kMostNulsOfACharacter) {
      // In UTF-16 and UTF-32, another NUL comes after the next byte.
      if (rest.size() < length + 2 && !ended) {
        held_ = rest;
        break;
      }
      drops = !has_kept_nul_ && (rest.size() < length + 2 || rest[length + 1] != '\0');
    }
    within_run_ = drops;
    if (drops) {
      first = first.value_or(text.size());
    } else {
      text.append(rest.substr(0, length));
      at_line_start_ = EndsLine(text.back());
      has_kept_nul_ = has_kept_nul_ || is_run;
    }
    rest.remove_prefix(length);
  }
  return first;
}

}  // namespace wormhash::cli
