#include "wormhash/cli/input/later_header.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "wormhash/key_form.h"

namespace wormhash::cli {
namespace {

constexpr std::string_view kUsualDelimiters = ",;\t|";

// Bit flags that classify a cell's text. A "word" has no digit and no @. A "code", such as an ID or
// an email address, has letters and a digit or an @. A "number" has digits but no letters.
constexpr int kWordCell = 1;
constexpr int kCodeCell = 2;
constexpr int kNumberCell = 4;

// An unusual cell, such as a word in a column of numbers, is only weak evidence of a header until
// this many rows have been sampled.
constexpr size_t kRowsThatShowAKind = 5;

// Returns the kind of text in a cell, or 0 if the cell is blank. Dates and times count as numbers.
int KindOfCell(std::string_view text) {
  if (TrimWhiteSpace(text).empty()) return 0;
  if (text.find_first_of("0123456789@") == std::string_view::npos) return kWordCell;
  const auto is_letter = [](unsigned char c) { return c >= 0x80 || absl::ascii_isalpha(c); };
  return std::any_of(text.begin(), text.end(), is_letter) ? kCodeCell : kNumberCell;
}

// Returns the bytes that a cell can start with if it matches a column name that starts with
// `letter`. These are `letter` in either case, ASCII white space, and any non-ASCII byte (which may
// be part of Unicode white space). The same test works for the last byte.
std::array<bool, 256> BytesAtEdge(char letter) {
  std::array<bool, 256> bytes{};
  for (size_t byte = 0; byte < bytes.size(); ++byte) {
    bytes[byte] = byte <= ' ' || byte >= 0x80 ||
                  absl::ascii_tolower(static_cast<unsigned char>(byte)) ==
                      absl::ascii_tolower(static_cast<unsigned char>(letter));
  }
  return bytes;
}

}  // namespace

LaterHeaderWatch::LaterHeaderWatch(const FoundHeader& first, const Dialect& dialect)
    : first_(first),
      dialect_(dialect),
      name_(first.header.names[first.column]),
      may_start_name_(BytesAtEdge(name_.front())),
      may_end_name_(BytesAtEdge(name_.back())),
      kinds_of_values_(first.header.names.size()) {
  for (const std::string& name : first.header.names) kinds_of_names_ |= KindOfCell(name);
}

bool LaterHeaderWatch::HasDelimiter(std::string_view text) {
  return std::any_of(kUsualDelimiters.begin(), kUsualDelimiters.end(),
                     [&](char c) { return text.find(c) != std::string_view::npos; });
}

bool LaterHeaderWatch::RepeatsFirstHeader(const CsvRecord& row) const {
  const std::vector<std::string>& names = first_.header.names;
  const auto is_same = [](const CsvCell& cell, const std::string& name) {
    return TrimWhiteSpace(cell.Value()) == name;
  };
  const auto is_filled = [](const std::string& name) { return !name.empty(); };
  return std::equal(row.cells.begin(), row.cells.end(), names.begin(), names.end(), is_same) &&
         std::count_if(names.begin(), names.end(), is_filled) > 1;
}

std::string LaterHeaderWatch::See(const CsvRecord& row, uint64_t line) {
  if (row.FilledCells() == 0) return "";
  if (const std::optional<Suspect> suspect = std::exchange(suspect_, std::nullopt);
      suspect && Confirms(*suspect, row))
    return WarnOfOtherLayout(suspect->line, suspect->delimiter);
  const std::optional<size_t> column = PlaceOfName(row);
  std::string warning = row.cells.size() == 1 ? SeeOneCell(row, line)
                        : column              ? SeeNamed(row, line, *column)
                                              : "";
  if (!column && !suspect_) Sample(row);
  return warning;
}

bool LaterHeaderWatch::HoldsName(const CsvCell& cell) const {
  return cell.is_escaped ? IsSameName(cell.Value(), name_) : IsSameName(cell.text, name_);
}

// Returns the index of a cell that holds the key column's name, preferring the key column itself.
std::optional<size_t> LaterHeaderWatch::PlaceOfName(const CsvRecord& row) const {
  if (first_.column < row.cells.size() && HoldsName(row.cells[first_.column])) return first_.column;
  for (size_t i = 0; i < row.cells.size(); ++i) {
    if (HoldsName(row.cells[i])) return i;
  }
  return std::nullopt;
}

// Returns how many of the first header's names appear in `row`.
size_t LaterHeaderWatch::SharedNames(const CsvRecord& row) const {
  std::vector<std::u32string> cells;
  cells.reserve(row.cells.size());
  for (const CsvCell& cell : row.cells) cells.push_back(FoldedName(cell.Value()));
  std::sort(cells.begin(), cells.end());
  const std::vector<std::string>& names = first_.header.names;
  return static_cast<size_t>(std::count_if(names.begin(), names.end(), [&](const auto& name) {
    return !name.empty() && std::binary_search(cells.begin(), cells.end(), FoldedName(name));
  }));
}

// Returns whether the cell's kind (word, code or number) is new for `column` in the sampled rows.
bool LaterHeaderWatch::IsUnlikeSample(const CsvRecord& row, size_t column) const {
  if (column >= std::min(row.cells.size(), kinds_of_values_.size())) return false;
  const int sampled = kinds_of_values_[column];
  return sampled != 0 && (KindOfCell(row.cells[column].text) & ~sampled) != 0;
}

// Returns whether `row` could be a header, judging by its cells' kinds (word, code or number). Each
// non-blank cell must have a kind that is in the mask `kinds` or occurs in the first header.
bool LaterHeaderWatch::MayBeNames(const CsvRecord& row, int kinds) const {
  return std::all_of(row.cells.begin(), row.cells.end(), [&](const CsvCell& cell) {
    return (KindOfCell(cell.text) & ~(kinds | kinds_of_names_)) == 0;
  });
}

bool LaterHeaderWatch::Confirms(const Suspect& suspect, const CsvRecord& row) const {
  if (suspect.delimiter != first_.header.delimiter) {
    CsvRecord split;
    return split.Parse(row.text, suspect.delimiter, dialect_, true) == CsvRecord::kWhole &&
           split.cells.size() == suspect.cells;
  }
  return row.cells.size() == suspect.cells &&
         (KindOfCell(row.cells[suspect.column].text) & kinds_of_values_[first_.column]) != 0 &&
         (!suspect.evidence_is_weak || IsUnlikeSample(row, first_.column));
}

void LaterHeaderWatch::Sample(const CsvRecord& row) {
  if (rows_sampled_ == kMostRowsAbove) return;
  ++rows_sampled_;
  fewest_cells_ = std::min(fewest_cells_, row.cells.size());
  for (size_t i = 0; i < std::min(row.cells.size(), kinds_of_values_.size()); ++i)
    kinds_of_values_[i] |= KindOfCell(row.cells[i].text);
}

// Handles a row whose cell in `column` holds the key column's name. Returns a warning, or "".
std::string LaterHeaderWatch::SeeNamed(const CsvRecord& row, uint64_t line, size_t column) {
  if (warned_of_layout_ || !MayBeNames(row, kWordCell | kCodeCell)) return "";
  const size_t shared = SharedNames(row);
  const size_t filled = row.FilledCells();
  if (column == first_.column) {
    if (shared < std::max<size_t>(2, filled) || std::exchange(warned_of_extra_key_, true))
      return "";
    return absl::StrCat("line ", line, " looks like a second header, but is read as a row, so '",
                        row.cells[column].Value(),
                        "' is a key; if files were concatenated, read each on its own");
  }
  const char delimiter = first_.header.delimiter;
  const bool is_wider = row.cells.size() > first_.header.names.size();
  if (shared >= 2 && 2 * shared >= filled && (is_wider || MayBeNames(row, kWordCell)))
    return WarnOfOtherLayout(line, delimiter);

  const bool has_key_cell = first_.column < row.cells.size();
  const bool key_is_unlike = IsUnlikeSample(row, first_.column);
  // The row is data if its key cell is a number or an ID, and the sampled rows have such keys too.
  // A key cell that is a plain word proves nothing, because column names are words as well.
  if (has_key_cell && !key_is_unlike && KindOfCell(row.cells[first_.column].text) > kWordCell)
    return "";
  const bool is_narrower = row.cells.size() < fewest_cells_;
  bool is_unlike = is_narrower;
  for (size_t i = 0; i < row.cells.size(); ++i) is_unlike = is_unlike || IsUnlikeSample(row, i);
  const bool is_weak = !key_is_unlike && !is_narrower && rows_sampled_ < kRowsThatShowAKind;
  if (is_unlike) suspect_ = {line, delimiter, row.cells.size(), column, is_weak};
  return "";
}

// Handles a row that parsed as a single cell, which may be a header that uses another delimiter.
std::string LaterHeaderWatch::SeeOneCell(const CsvRecord& row, uint64_t line) {
  CsvRecord split;
  for (const char delimiter : kUsualDelimiters) {
    if (warned_of_layout_ || row.text.find(delimiter) == std::string_view::npos ||
        split.Parse(row.text, delimiter, dialect_, true) != CsvRecord::kWhole ||
        split.cells.size() == 1)
      continue;
    const std::optional<size_t> column = PlaceOfName(split);
    if (!column || !MayBeNames(split, kWordCell | kCodeCell)) continue;
    if (SharedNames(split) >= 2) return WarnOfOtherLayout(line, delimiter);
    // A space after the delimiter suggests a sentence with punctuation, rather than a header.
    if (split.cells[1].text.substr(0, 1) != " ")
      suspect_ = {line, delimiter, split.cells.size(), *column, false};
  }
  return "";
}

std::string LaterHeaderWatch::WarnOfOtherLayout(uint64_t line, char delimiter) {
  warned_of_layout_ = true;
  return absl::StrCat(
      "line ", line, " looks like a header with ",
      delimiter == first_.header.delimiter ? "the columns in another order" : "another delimiter",
      ", so the keys below it are not their '", name_,
      "'; if files were concatenated, read each on its own",
      line <= first_.lines + kMostRowsAbove
          ? absl::StrCat("; if the lines above it are titles, give --skip ", line - 1)
          : "");
}

}  // namespace wormhash::cli
