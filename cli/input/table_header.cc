#include "cli/input/table_header.h"

#include <algorithm>
#include <clocale>
#include <cwctype>
#include <tuple>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "cli/input/csv.h"
#include "cli/input/encoding.h"
#include "cli/input/signatures.h"
#include "wormhash/key_form.h"

#if defined(__APPLE__)
#include <xlocale.h>
#endif

namespace wormhash::cli {
namespace {

constexpr size_t kMostRowsAbove = 50;
constexpr char kOneColumn = '\n';

std::u32string Folded(std::string_view name) {
  static const auto kUnicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  std::u32string folded;
  for (name = TrimWhiteSpace(name); !name.empty();) {
    const std::optional<uint32_t> point = TakeCharacter(name);
    const auto letter = static_cast<wint_t>(point ? *point : static_cast<uint8_t>(name[0]));
    if (!point) name.remove_prefix(1);
    folded += static_cast<char32_t>(kUnicode != nullptr ? towlower_l(letter, kUnicode)
                                                        : std::towlower(letter));
  }
  return folded;
}

// A row that could be the header, under one delimiter.
struct Row {
  FoundHeader found;
  size_t filled;
  std::vector<size_t> matches;
};

struct Scan {
  std::optional<Row> named;   // The header, if it has the column.
  std::optional<Row> widest;  // What looks most like a header otherwise.
  bool needs_more = false;
};

Row RowOf(const CsvRecord& record, char delimiter, const std::string& column, size_t length,
          uint64_t lines) {
  Row row{{{std::string(record.text), {}, delimiter}, 0, length, lines}, record.FilledCells(), {}};
  std::vector<std::string>& names = row.found.header.names;
  for (const CsvCell& cell : record.cells) names.emplace_back(TrimWhiteSpace(cell.Value()));
  const std::u32string wanted = Folded(column);
  for (size_t i = 0; i < names.size(); ++i) {
    if (!names[i].empty() && Folded(names[i]) == wanted) row.matches.push_back(i);
  }
  // Among names that differ only in case, the exact one wins.
  if (std::count(names.begin(), names.end(), column) == 1)
    row.matches = {
        static_cast<size_t>(std::find(names.begin(), names.end(), column) - names.begin())};
  return row;
}

// A header has more cells than the rows directly above it, so a value that happens
// to be the name is not taken for it. Nor is a title, if a real header follows.
Scan ScanRows(std::string_view text, size_t at, uint64_t lines, bool ended,
              const std::string& column, char delimiter) {
  Scan scan;
  CsvRecord record;
  size_t most_above = 0;
  for (size_t rows = 0; rows < kMostRowsAbove; ++rows) {
    const auto result =
        at == text.size() ? CsvRecord::kNeedsMore : record.Parse(text.substr(at), delimiter, ended);
    scan.needs_more = result == CsvRecord::kNeedsMore && !ended;
    if (result == CsvRecord::kTextAfterQuote) {
      // It may be a title that was never meant as CSV.
      const size_t end = text.find_first_of("\r\n", at);
      scan.needs_more = end == std::string_view::npos && !ended;
      if (end == std::string_view::npos) break;
      at = end + (text.substr(end, 2) == "\r\n" ? 2 : 1);
      ++lines;
      continue;
    }
    if (result != CsvRecord::kWhole) break;
    Row row = RowOf(record, delimiter, column, at += record.length, lines += record.lines);
    if (row.filled > (scan.widest ? scan.widest->filled : 0)) scan.widest = row;
    if (row.filled > 1 && row.filled > most_above && !row.matches.empty())
      return {std::move(row), {}, false};
    if (scan.named && row.filled > 0 && (row.filled > 1 || rows > 4)) break;
    if (!scan.named && most_above <= 1 && !row.matches.empty()) scan.named = row;
    most_above = row.filled == 0 ? 0 : std::max(most_above, row.filled);
  }
  return scan;
}

// Takes a line such as `sep=;` off the text, as Excel reads it.
std::optional<char> TakeSepLine(std::string_view text, size_t& at) {
  const size_t end = text.find_first_of("\r\n", at);
  std::string_view line = text.substr(at, end - at);
  if (line.size() == 7 && line.front() == '"' && line.back() == '"') line = line.substr(1, 5);
  if (end == std::string_view::npos || line.size() != 5 || Folded(line.substr(0, 4)) != U"sep=")
    return std::nullopt;
  at = end + (text.substr(end, 2) == "\r\n" ? 2 : 1);
  return line[4];
}

std::string Listed(const Row& row) {
  std::vector<std::string> names = row.found.header.names;
  for (std::string& name : names) name = "'" + name.substr(0, 60) + "'";
  return absl::StrCat("line ", row.found.lines, " has the columns ", absl::StrJoin(names, ", "));
}

}  // namespace

absl::StatusOr<std::optional<FoundHeader>> FindHeader(std::string_view text, bool ended,
                                                      const std::string& column,
                                                      std::optional<char> delimiter) {
  size_t at = 0;
  while (text.substr(at, kUtf8Mark.size()) == kUtf8Mark) at += kUtf8Mark.size();
  const std::optional<char> declared = TakeSepLine(text, at);
  if (!delimiter) delimiter = declared;
  std::optional<Row> best;
  std::optional<Row> widest;
  bool needs_more = false;
  bool is_tie = false;
  for (const char candidate : delimiter ? std::string(1, *delimiter) : ",;\t") {
    Scan scan = ScanRows(text, at, declared ? 1 : 0, ended, column, candidate);
    needs_more = needs_more || scan.needs_more;
    if (scan.widest && (!widest || scan.widest->filled > widest->filled)) widest = scan.widest;
    if (!scan.named) continue;
    // Several names outrank one, several cells one, and an earlier row a later.
    const auto rank = [](const Row& row) {
      return std::tuple(row.filled <= 1, row.found.header.names.size() == 1, row.found.length);
    };
    if (best && rank(*scan.named) == rank(*best)) is_tie = best->found.header.names.size() > 1;
    if (best && rank(*scan.named) >= rank(*best)) continue;
    best = std::move(scan.named);
    is_tie = false;
  }
  if (needs_more && !(best && best->filled > 1)) return std::nullopt;
  if (!best) {
    return absl::InvalidArgumentError(
        absl::StrCat("no header has the column '", column, "'; ",
                     widest ? Listed(*widest) : "there is no row, or a quote is never closed"));
  }
  if (is_tie)
    return absl::InvalidArgumentError(
        "the header can be split in more than one way; give --delimiter. " + Listed(*best));
  if (best->matches.size() > 1)
    return absl::InvalidArgumentError(
        absl::StrCat("more than one column is named '", column, "'; ", Listed(*best)));
  best->found.column = best->matches[0];
  // Nothing shows the delimiter, and a spreadsheet quotes only its own.
  if (!delimiter && best->found.header.names.size() == 1) best->found.header.delimiter = kOneColumn;
  return best->found;
}

}  // namespace wormhash::cli
