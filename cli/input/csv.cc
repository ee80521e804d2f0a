#include "wormhash/cli/input/csv.h"

#include <algorithm>

#include "wormhash/key_form.h"

namespace wormhash::cli {
namespace {

uint64_t LineBreaksIn(std::string_view text) {
  uint64_t breaks = 0;
  char before = '\0';
  for (const char c : text) {
    breaks += uint64_t{c == '\r' || (c == '\n' && before != '\r')};
    before = c;
  }
  return breaks;
}

}  // namespace

std::string_view CsvCell::Value(std::string& scratch) const {
  if (!is_escaped) return text;
  const size_t start = scratch.size();
  for (size_t i = 0; i < text.size(); ++i) {
    scratch += text[i] == '\r' ? '\n' : text[i];
    if (text[i] == '"' || text.substr(i, 2) == "\r\n") ++i;
  }
  return std::string_view(scratch).substr(start);
}

std::string CsvCell::Value() const {
  std::string scratch;
  return std::string(Value(scratch));
}

size_t CsvRecord::FilledCells() const {
  return static_cast<size_t>(std::count_if(cells.begin(), cells.end(), [](const CsvCell& cell) {
    return !TrimWhiteSpace(cell.text).empty();
  }));
}

CsvRecord::Result CsvRecord::Parse(std::string_view source, char delimiter, const Dialect& dialect,
                                   bool ended) {
  return dialect.comment.empty() ? ParseCells<false>(source, delimiter, dialect, ended)
                                 : ParseCells<true>(source, delimiter, dialect, ended);
}

template <bool HasComments>
CsvRecord::Result CsvRecord::ParseCells(std::string_view source, char delimiter,
                                        const Dialect& dialect, bool ended) {
  const auto ends_line = [&, lf_only = dialect.lf_only](size_t at) {
    const char c = source[at];
    return c == '\n' || (c == '\r' && (!lf_only || source.substr(at + 1, 1) == "\n"));
  };
  const auto starts_comment = [&](size_t at) {
    return HasComments && at < source.size() && source[at] == dialect.comment[0] &&
           source.substr(at, dialect.comment.size()) == dialect.comment;
  };
  const auto ends_cell = [&](size_t at) {
    return source[at] == delimiter || ends_line(at) || starts_comment(at);
  };
  const auto after_spaces = [&](size_t at) {
    while (at < source.size() && source[at] == ' ' && delimiter != ' ') ++at;
    return at;
  };
  cells.clear();
  lines = 1;
  is_comment = false;
  size_t at = 0;
  for (;; ++at) {
    if (const size_t quote = after_spaces(at);
        dialect.has_quotes && quote < source.size() && source[quote] == '"') {
      size_t close = source.find('"', quote + 1);
      bool has_quotes = false;
      for (; close != std::string_view::npos && source.substr(close, 2) == "\"\"";
           has_quotes = true)
        close = source.find('"', close + 2);
      if (close == std::string_view::npos) return ended ? kUnclosedQuote : kNeedsMore;
      const std::string_view inside = source.substr(quote + 1, close - quote - 1);
      const uint64_t breaks = LineBreaksIn(inside);
      lines += breaks;
      cells.push_back({inside, has_quotes || breaks > 0});
      at = after_spaces(close + 1);
      if (dialect.lf_only && !ended && source.substr(at) == "\r") return kNeedsMore;
      if (at < source.size() && !ends_cell(at)) {
        // The rest of a comment's mark may be yet to come.
        return HasComments && !ended && source.size() - at < dialect.comment.size()
                   ? kNeedsMore
                   : kTextAfterQuote;
      }
    } else {
      const size_t start = at;
      while (at < source.size() && !ends_cell(at)) ++at;
      cells.push_back({{source.data() + start, at - start}, false});
      // The blanks that set a comment apart are no part of the cell.
      if (std::string_view& cell = cells.back().text; starts_comment(at))
        cell = cell.substr(0, cell.find_last_not_of(" \t") + 1);
    }
    if (starts_comment(at)) {
      is_comment = source.find_first_not_of(" \t") == at;
      while (at < source.size() && !ends_line(at)) ++at;
    }
    if (at == source.size() || source[at] == '\n' || source[at] == '\r') break;
  }
  if (at == source.size() && !ended) return kNeedsMore;
  text = source.substr(0, at);
  length = std::min(source.size(), at + (source.substr(at, 2) == "\r\n" ? 2 : 1));
  return kWhole;
}

}  // namespace wormhash::cli
