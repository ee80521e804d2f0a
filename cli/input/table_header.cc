#include "wormhash/cli/input/table_header.h"

#include <algorithm>
#include <clocale>
#include <cwctype>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/input/csv.h"
#include "wormhash/cli/input/encoding.h"
#include "wormhash/cli/input/signatures.h"
#include "wormhash/key_form.h"

#if defined(__APPLE__)
#include <xlocale.h>
#endif

namespace wormhash::cli {
namespace {

constexpr char kOneColumn = '\n';

// Removes the first character from `name`, which must not be empty, and returns it in lower case.
char32_t TakeFolded(std::string_view& name) {
  if (const auto byte = static_cast<unsigned char>(name[0]); byte < 0x80) {
    name.remove_prefix(1);
    return static_cast<char32_t>(absl::ascii_tolower(byte));
  }
  static const auto kUnicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const std::optional<uint32_t> point = TakeCharacter(name);
  const auto letter = static_cast<wint_t>(point ? *point : static_cast<uint8_t>(name[0]));
  if (!point) name.remove_prefix(1);
  return static_cast<char32_t>(kUnicode != nullptr ? towlower_l(letter, kUnicode)
                                                   : std::towlower(letter));
}

// One reading of a row: the result of splitting the row at one candidate delimiter.
struct Row {
  FoundHeader found;
  size_t filled;
  // The number of non-blank cells that do not start with a space. For the title "May 1, 2026",
  // split at the comma, `filled` is 2 but `tight` is 1.
  size_t tight;
  std::vector<size_t> matches;  // The indices of the cells that hold the key column's name.
};

// Returns the index of each of `names` that is `column`, in any letter case.
std::vector<size_t> ColumnsNamed(const std::vector<std::string>& names, const std::string& column) {
  // Among names that differ only in case, the exact one wins.
  if (std::count(names.begin(), names.end(), column) == 1)
    return {static_cast<size_t>(std::find(names.begin(), names.end(), column) - names.begin())};
  std::vector<size_t> matches;
  const std::u32string wanted = FoldedName(column);
  for (size_t i = 0; i < names.size(); ++i) {
    if (!names[i].empty() && FoldedName(names[i]) == wanted) matches.push_back(i);
  }
  return matches;
}

Row RowOf(const CsvRecord& record, char delimiter, const std::string& column, size_t length,
          uint64_t lines) {
  Row row{
      {{std::string(record.text), {}, delimiter}, 0, length, lines}, record.FilledCells(), 0, {}};
  for (const CsvCell& cell : record.cells)
    row.tight += TrimWhiteSpace(cell.text).empty() || cell.text[0] == ' ' ? 0U : 1U;
  std::vector<std::string>& names = row.found.header.names;
  for (const CsvCell& cell : record.cells) names.emplace_back(TrimWhiteSpace(cell.Value()));
  row.matches = ColumnsNamed(names, column);
  return row;
}

std::string DoubtAboutTitles(const FoundHeader& found) {
  return absl::StrCat("line ", found.lines_above + 1,
                      " is taken for the header, and the lines above it for titles; give --skip ",
                      found.lines_above, " if they are");
}

std::string DelimitersOf(const HeaderQuery& query) {
  return query.delimiter ? std::string(1, *query.delimiter) : ",;\t";
}

// Reads the text one row at a time, and parses each row with every candidate delimiter.
class RowReader {
 public:
  RowReader(std::string_view text, bool ended, const HeaderQuery& query, size_t at, uint64_t lines)
      : text_(text), ended_(ended), query_(query), at_(at), lines_(lines) {}

  // Returns one reading of the next row for each delimiter with which it parses. The result may be
  // empty, as for a title line that is not valid CSV.
  std::vector<Row> Next() {
    std::vector<Row> readings;
    CsvRecord record;
    while (!query_.dialect.comment.empty() &&
           record.Parse(text_.substr(at_), '\n', query_.dialect, ended_) == CsvRecord::kWhole &&
           record.is_comment) {
      // A CR at the end may be the first half of a CRLF.
      if (!ended_ && at_ + record.length == text_.size()) break;
      at_ += record.length;
      ++lines_;
    }
    needs_more_ = !ended_ && at_ == text_.size();
    for (const char delimiter : at_ == text_.size() ? "" : DelimitersOf(query_)) {
      const auto result = record.Parse(text_.substr(at_), delimiter, query_.dialect, ended_);
      needs_more_ = needs_more_ || result == CsvRecord::kNeedsMore;
      if (result != CsvRecord::kWhole) continue;
      readings.push_back(
          RowOf(record, delimiter, query_.column, at_ + record.length, lines_ + record.lines));
      readings.back().found.lines_above = lines_;
    }
    if (const Row* widest = Widest(readings)) {
      at_ = widest->found.length;
      lines_ = widest->found.lines;
    } else if (at_ < text_.size()) {
      const Dialect plain{/*has_quotes=*/false, query_.dialect.lf_only};
      const bool is_whole =
          record.Parse(text_.substr(at_), '\n', plain, ended_) == CsvRecord::kWhole;
      needs_more_ = needs_more_ || !is_whole;
      at_ += is_whole ? record.length : 0;
      ++lines_;
    }
    return readings;
  }

  // Returns whether more text is needed to parse the last row with one of the delimiters.
  bool needs_more() const { return needs_more_; }
  bool at_end() const { return ended_ && at_ == text_.size(); }

  static const Row* Widest(const std::vector<Row>& readings) {
    const auto fewer = [](const Row& a, const Row& b) {
      return std::pair(a.found.header.names.size(), a.filled) <
             std::pair(b.found.header.names.size(), b.filled);
    };
    return readings.empty() ? nullptr : &*std::max_element(readings.begin(), readings.end(), fewer);
  }

 private:
  std::string_view text_;
  bool ended_;
  const HeaderQuery& query_;
  size_t at_;
  uint64_t lines_;
  bool needs_more_ = false;
};

bool IsEmpty(const std::vector<Row>& readings) {
  return std::any_of(readings.begin(), readings.end(),
                     [](const Row& row) { return row.filled == 0; });
}

// The rows since the last empty row. A row is accepted as the header only if it has more cells than
// these. Otherwise it may be a data row of another table that happens to hold the column's name.
class RowsAbove {
 public:
  void Add(const std::vector<Row>& readings) {
    if (IsEmpty(readings)) return rows_.clear();
    rows_.push_back(readings);
  }

  size_t count() const { return rows_.size(); }

  bool AreTitlesOf(const Row& header) const {
    for (const std::vector<Row>& readings : rows_) {
      for (const Row& row : readings) {
        const size_t cells = header.tight == header.filled ? row.tight : row.filled;
        if (row.found.header.delimiter == header.found.header.delimiter && cells > 1 &&
            cells >= header.filled)
          return false;
      }
    }
    return true;
  }

 private:
  std::vector<std::vector<Row>> rows_;
};

// `readings` are one row split at different delimiters. Returns those most likely to be the header.
// Several non-blank cells are best, then several cells (even blank ones), and then a single cell.
std::vector<Row> HeadersAmong(const std::vector<Row>& readings, const RowsAbove& above) {
  const auto rank = [](const Row& row) {
    return std::pair(row.filled > 1, row.found.header.names.size() > 1);
  };
  std::vector<Row> best;
  for (const Row& row : readings) {
    if (row.matches.empty() || !above.AreTitlesOf(row)) continue;
    if (!best.empty() && rank(row) > rank(best[0])) best.clear();
    if (best.empty() || (rank(row) == rank(best[0]) && rank(row).second)) best.push_back(row);
  }
  return best;
}

// Handles a candidate header whose only cell is the key column's name, which may really be a title.
// If the next non-empty row has that name and others too, replaces `headers` with that row. Returns
// false if more text is needed.
bool LookBelowLoneName(RowReader& rows, std::vector<Row>& headers) {
  const uint64_t line = headers[0].found.lines;
  for (size_t empty_rows = 0; empty_rows < kMostRowsAbove && !rows.at_end(); ++empty_rows) {
    const std::vector<Row> readings = rows.Next();
    std::vector<Row> below = HeadersAmong(readings, {});
    if (!below.empty() && below[0].filled > 1) {
      headers = std::move(below);
      if (empty_rows == 0)
        headers[0].found.doubt = DoubtAboutHeader(headers[0].found.lines_above + 1, line);
      break;
    }
    if (rows.needs_more()) return false;
    if (!IsEmpty(readings)) break;
  }
  return true;
}

// If Excel's delimiter declaration, such as `sep=;`, is at offset `at`, advances `at` past that
// line and returns the delimiter.
std::optional<char> TakeSepLine(std::string_view text, size_t& at) {
  const size_t end = text.find_first_of("\r\n", at);
  std::string_view line = text.substr(at, end - at);
  if (line.size() == 7 && line.front() == '"' && line.back() == '"') line = line.substr(1, 5);
  if (end == std::string_view::npos || line.size() != 5 || FoldedName(line.substr(0, 4)) != U"sep=")
    return std::nullopt;
  at = end + (text.substr(end, 2) == "\r\n" ? 2 : 1);
  return line[4];
}

std::string Listed(const FoundHeader& found) {
  std::vector<std::string> names = found.header.names;
  for (std::string& name : names) name = "'" + name.substr(0, 60) + "'";
  return absl::StrCat("line ", found.lines, " has the columns ", absl::StrJoin(names, ", "));
}

absl::StatusOr<std::optional<FoundHeader>> OnlyHeader(std::vector<Row> headers,
                                                      const HeaderQuery& query) {
  Row& row = headers[0];
  if (headers.size() > 1) {
    return absl::InvalidArgumentError(
        "the header can be split in more than one way; give --delimiter. " + Listed(row.found));
  }
  WORMHASH_ASSIGN_OR_RETURN(row.found.column, FindColumn(row.found, query.column));
  // A one-column header does not reveal the file's delimiter, so each row is read whole, as one
  // cell. Guessing would be unsafe: in a file saved with semicolons, a key with a comma is not
  // quoted, and splitting at commas would cut it.
  if (!query.delimiter && row.found.header.names.size() == 1) {
    row.found.header.delimiter = kOneColumn;
    const std::string_view text = TrimWhiteSpace(row.found.header.text);
    const size_t at = text.find_first_of(DelimitersOf(query));
    const bool is_quoted = text != row.found.header.names[0];
    if (at != std::string_view::npos && !is_quoted) row.found.list_delimiter = text[at];
  }
  return row.found;
}

// Returns whether `column` is really a list of the row's column names, such as "id,email".
bool ListsColumnsOf(const Row& row, const std::string& column) {
  const std::vector<std::string>& names = row.found.header.names;
  const std::vector<std::string> parts = absl::StrSplit(column, absl::ByAnyChar(",;\t|"));
  const auto is_column = [&](const std::string& part) {
    return std::any_of(names.begin(), names.end(),
                       [&](const std::string& name) { return IsSameName(name, part); });
  };
  return parts.size() > 1 && std::all_of(parts.begin(), parts.end(), is_column);
}

// Searches for the header from byte offset `at`. `lines` is the number of lines before that offset.
absl::StatusOr<std::optional<FoundHeader>> FindAfter(std::string_view text, bool ended,
                                                     const HeaderQuery& query, size_t at,
                                                     uint64_t lines) {
  RowReader rows(text, ended, query, at, query.dialect.skipped.value_or(0) + lines);
  RowsAbove above;
  std::optional<Row> widest;
  // The first line that has the column's name but was rejected as the header (see RowsAbove), or 0.
  uint64_t passed_over = 0;
  bool has_bad_quotes = false;
  bool is_list = false;
  for (size_t count = 0; count < kMostRowsAbove && !rows.at_end(); ++count) {
    const std::vector<Row> readings = rows.Next();
    std::vector<Row> headers = HeadersAmong(readings, above);
    const bool is_lone_name = headers.empty() || headers[0].filled == 1;
    if (rows.needs_more() && is_lone_name) return std::nullopt;
    if (!headers.empty()) {
      FoundHeader& found = headers[0].found;
      if (query.dialect.skipped && count == 0) {
        found.was_chosen = true;
      } else if (is_lone_name) {
        if (above.count() >= 3) found.doubt = DoubtAboutTitles(found);
        if (!LookBelowLoneName(rows, headers)) return std::nullopt;
      }
      if (passed_over != 0)
        headers[0].found.doubt = DoubtAboutHeader(headers[0].found.lines_above + 1, passed_over);
      return OnlyHeader(std::move(headers), query);
    }
    for (const Row& row : readings) {
      if (row.filled > (widest ? widest->filled : 0)) widest = row;
      if (!row.matches.empty() && passed_over == 0) passed_over = row.found.lines_above + 1;
      is_list = is_list || ListsColumnsOf(row, query.column);
    }
    has_bad_quotes = has_bad_quotes || readings.empty();
    above.Add(readings);
  }
  const std::string hint =
      passed_over != 0
          ? absl::StrCat("; if line ", passed_over, " is the header, give --skip ", passed_over - 1)
      : is_list        ? absl::StrCat("; ", kColumnIsNoList)
      : has_bad_quotes ? kTryNoQuotes
                       : "";
  return absl::InvalidArgumentError(absl::StrCat(
      "no header has the column '", query.column, "'; ",
      widest ? Listed(widest->found) : "there is no row, or a quote is never closed", hint));
}

// Returns a name that only one cell of `row` has, or an empty string.
std::string UniqueNameIn(const Row& row) {
  const std::vector<std::string>& names = row.found.header.names;
  const auto unique = std::find_if(names.begin(), names.end(), [&](const std::string& name) {
    return !name.empty() && ColumnsNamed(names, name).size() == 1;
  });
  return unique == names.end() ? "" : *unique;
}

// Returns the name of some column, for a search that needs none in particular. It is a name in the
// first row that has several columns, and is no title. If there is no such row, it is a name in the
// first row. Returns nullopt if more text is needed.
std::optional<std::string> AnyColumnName(std::string_view text, bool ended,
                                         const HeaderQuery& query, size_t at) {
  RowReader rows(text, ended, query, at, 0);
  std::string first_name;
  std::optional<Row> earlier;
  for (size_t count = 0; count < kMostRowsAbove && !rows.at_end(); ++count) {
    const std::vector<Row> readings = rows.Next();
    if (rows.needs_more()) return std::nullopt;
    const Row* const row = RowReader::Widest(readings);
    if (row == nullptr || row->filled == 0) continue;
    // A header has as many cells as the row below it. A spreadsheet pads its title to that number
    // too, but fills only the first cell.
    const auto is_as_wide = [&](const Row& reading) {
      const TableHeader &above = earlier->found.header, &below = reading.found.header;
      return below.delimiter == above.delimiter && below.names.size() == above.names.size();
    };
    if (earlier && (earlier->filled > 1 || earlier->found.header.names[0].empty()) &&
        std::any_of(readings.begin(), readings.end(), is_as_wide))
      return UniqueNameIn(*earlier);
    if (!earlier) {
      first_name = UniqueNameIn(*row);
      // A title such as "May 1, 2026" has several cells, but only its first does not start with a
      // space.
      if (row->tight > 1 || row->filled > 2 || query.dialect.skipped) break;
    }
    earlier = *row;
  }
  return first_name;
}

// Returns a warning if `found`, the header of a table whose whole rows are keys, may be a row of
// data, or may lie below some. `above` is the text before the header's end.
std::string DoubtAboutAnyHeader(const FoundHeader& found, std::string_view above,
                                const HeaderQuery& query, size_t at) {
  RowReader rows(above, /*ended=*/true, query, at, 0);
  size_t filled_rows = 0;
  while (!rows.at_end()) filled_rows += size_t{!IsEmpty(rows.Next())};
  if (filled_rows > 1)
    return DoubtAboutTitles(found) + ", or --skip 0 if the first line is the header";
  const auto is_number = [](const std::string& name) {
    return !name.empty() && name.find_first_not_of("0123456789.-") == name.npos;
  };
  if (std::none_of(found.header.names.begin(), found.header.names.end(), is_number)) return "";
  return absl::StrCat("line ", found.lines_above + 1,
                      " is taken for the header, although it has a number; give --skip 0 if it is, "
                      "or else --field 1- and --delimiter");
}

}  // namespace

absl::StatusOr<size_t> FindColumn(const FoundHeader& found, const std::string& name) {
  const std::vector<size_t> matches = ColumnsNamed(found.header.names, name);
  if (matches.size() == 1) return matches[0];
  return absl::InvalidArgumentError(absl::StrCat(
      matches.empty() ? "the header has no column '" : "more than one column is named '", name,
      "'; ", Listed(found)));
}

std::u32string FoldedName(std::string_view name) {
  std::u32string folded;
  for (name = TrimWhiteSpace(name); !name.empty();) folded += TakeFolded(name);
  return folded;
}

bool IsSameName(std::string_view a, std::string_view b) {
  a = TrimWhiteSpace(a);
  b = TrimWhiteSpace(b);
  while (!a.empty() && !b.empty()) {
    if (TakeFolded(a) != TakeFolded(b)) return false;
  }
  return a.empty() && b.empty();
}

std::string DoubtAboutHeader(uint64_t chosen, uint64_t other) {
  return absl::StrCat("line ", chosen, " is taken for the header, but line ", other,
                      " could be it; give --skip ", chosen - 1, " or --skip ", other - 1,
                      " to choose");
}

absl::StatusOr<std::optional<FoundHeader>> FindHeader(std::string_view text, bool ended,
                                                      HeaderQuery query) {
  size_t at = 0;
  while (text.substr(at, kUtf8Mark.size()) == kUtf8Mark) at += kUtf8Mark.size();
  const std::optional<char> declared = TakeSepLine(text, at);
  if (!query.delimiter) query.delimiter = declared;
  if (query.takes_any_column) {
    const std::optional<std::string> name = AnyColumnName(text, ended, query, at);
    if (!name) return std::nullopt;
    if (name->empty()) return absl::InvalidArgumentError("no row can be the header of a table");
    query.column = *name;
  }
  WORMHASH_ASSIGN_OR_RETURN(std::optional<FoundHeader> found,
                            FindAfter(text, ended, query, at, declared ? 1 : 0));
  if (found && query.takes_any_column && !found->was_chosen && found->doubt.empty())
    found->doubt = DoubtAboutAnyHeader(*found, text.substr(0, found->length), query, at);
  return found;
}

bool CouldBeHeader(std::string_view record, bool follows_a_gap, const FoundHeader& found,
                   const HeaderQuery& query) {
  const std::vector<std::string>& names = found.header.names;
  const auto filled = static_cast<size_t>(std::count_if(
      names.begin(), names.end(), [](const std::string& name) { return !name.empty(); }));
  const std::vector<Row> readings = RowReader(record, /*ended=*/true, query, 0, 0).Next();
  return std::any_of(readings.begin(), readings.end(), [&](const Row& row) {
    if (row.matches.empty()) return false;
    if (row.found.header.delimiter != found.header.delimiter) return row.filled > 1;
    if (row.filled == 1) return row.found.header.names.size() == 1 && names.size() > 1;
    const bool has_same_keys =
        row.matches[0] == found.column && row.found.header.names.size() == names.size();
    return !has_same_keys && (follows_a_gap || row.filled > std::max(filled, names.size() - 1));
  });
}

}  // namespace wormhash::cli
