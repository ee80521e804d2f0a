#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/input/csv.h"
#include "wormhash/cli/input/later_header.h"
#include "wormhash/cli/input/signatures.h"
#include "wormhash/cli/input/splitter.h"
#include "wormhash/cli/input/table_header.h"

namespace wormhash::cli {
namespace {

// To save time, an incomplete record longer than this is reparsed only once the buffer has doubled.
constexpr size_t kLongRecord = 1 << 16;

// Returns whether two stray quotes seem to have joined several rows into one quoted cell. That is
// likely if most lines of `record` have exactly as many cells as the header.
bool HoldsWholeRows(const CsvRecord& record, const TableHeader& header) {
  // A cell that contains an escaped quote ("") was quoted on purpose, so it is not suspect.
  const auto is_suspect = [](const CsvCell& cell) {
    return cell.is_escaped && cell.text.find('"') == std::string_view::npos;
  };
  if (std::none_of(record.cells.begin(), record.cells.end(), is_suspect)) return false;
  if (header.names.size() == 1) return record.lines >= 3;
  uint64_t whole_rows = 0;
  size_t cells = 1;
  for (size_t i = 0; i <= record.text.size(); ++i) {
    const char c = i < record.text.size() ? record.text[i] : '\n';
    // A comma or semicolon that is followed by a space is counted as punctuation, not a delimiter.
    if (c == header.delimiter && (c == '\t' || record.text.substr(i + 1, 1) != " ")) ++cells;
    if (c == '\n' || c == '\r')
      whole_rows += std::exchange(cells, 1) == header.names.size() ? 1U : 0U;
  }
  return whole_rows >= 2 && 2 * whole_rows > record.lines;
}

class TableSplitter final : public Splitter {
 public:
  explicit TableSplitter(HeaderQuery query) : Splitter(query.dialect), query_(std::move(query)) {}

  absl::StatusOr<size_t> Split(std::string_view text, bool ended, const Inspect& inspect,
                               KeyBatch& batch) override {
    if (!ended && left_over_ > kLongRecord &&
        text.size() < std::min(2 * left_over_, kMaxRecordBytes))
      return 0;
    size_t at = 0;
    if (!found_) {
      WORMHASH_ASSIGN_OR_RETURN(found_, FindHeader(text, ended, query_));
      if (found_) {
        at = found_->length;
        line_ = found_->lines + 1;
        later_header_.emplace(*found_, dialect_);
        rows_to_doubt_ = found_->was_chosen ? 0 : kMostRowsAbove;
        if (!found_->doubt.empty()) batch.doubts.push_back(found_->doubt);
      }
    } else if (ended_in_cr_ && !text.empty() && text[0] == '\n') {
      at = 1;
    }
    if (found_) {
      found_->header.delimiter_was_given = query_.delimiter.has_value();
      batch.header = &found_->header;
      WORMHASH_RETURN_IF_ERROR(SplitRecords(text, ended, inspect, at, batch));
      has_lf_ = has_lf_ || (at > 0 && text[at - 1] == '\n');
      DoubtMixedEndings(batch);
    }
    if (at > 0) ended_in_cr_ = text[at - 1] == '\r';
    left_over_ = text.size() - at;
    return at;
  }

  absl::Status TooLong() const override {
    return Fault(
        absl::StrCat("starts a record that is longer than 16 MiB, as if a quote were never closed",
                     kTryNoQuotes));
  }

 private:
  absl::Status SplitRecords(std::string_view text, bool ended, const Inspect& inspect, size_t& at,
                            KeyBatch& batch) {
    const TableHeader& header = found_->header;
    values_.clear();
    values_.reserve(text.size());
    later_header_->StartText(text);
    for (; at < text.size(); at += record_.length, line_ += record_.lines) {
      // Skips byte-order marks, which concatenating files can leave at the start of any row.
      size_t marks = 0;
      while (inspect && text.substr(at + marks, kUtf8Mark.size()) == kUtf8Mark)
        marks += kUtf8Mark.size();
      const CsvRecord::Result result =
          record_.Parse(text.substr(at + marks), header.delimiter, dialect_, ended);
      if (result == CsvRecord::kNeedsMore) break;
      record_.length += marks;
      if (found_->list_delimiter) DoubtOneColumn(result, batch);
      if (result == CsvRecord::kUnclosedQuote)
        return Fault(absl::StrCat("has a quote that is never closed", kTryNoQuotes));
      if (result == CsvRecord::kTextAfterQuote) {
        return Fault(absl::StrCat(
            "has text after a closing quote; a quote inside a quoted cell must be doubled",
            kTryNoQuotes));
      }
      const char ending_before = at > 0 ? text[at - 1] : ended_in_cr_ ? '\r' : '\n';
      has_lf_ = has_lf_ || ending_before == '\n';
      if (record_.text.empty()) {
        follows_a_gap_ = true;
        continue;
      }
      if (ending_before == '\r' && line_of_lone_cr_ == 0) line_of_lone_cr_ = line_ - 1;
      if (record_.text.size() > kMaxRecordBytes) return TooLong();
      std::string_view record = record_.text;
      if (inspect) inspect(record, line_);
      // Skips an exact copy of the header, which concatenating files leaves among the rows.
      if (header.names.size() > 1 && record == header.text) continue;
      if (later_header_->Concerns(record_)) {
        if (later_header_->RepeatsFirstHeader(record_)) continue;
        DoubtLaterHeader(batch);
      }
      if (rows_to_doubt_ > 0 || record_.lines > 1) Doubt(batch);
      const size_t cells = record_.cells.size();
      const std::string_view key =
          found_->column < cells ? record_.cells[found_->column].Value(values_) : "";
      if (key.empty() && record_.FilledCells() == 0) {
        batch.Add(record, key, line_);
        continue;
      }
      const auto is_filled = [](const CsvCell& cell) { return !cell.text.empty(); };
      const auto beyond =
          record_.cells.begin() + static_cast<ptrdiff_t>(std::min(cells, header.names.size()));
      if (found_->column >= cells || std::any_of(beyond, record_.cells.end(), is_filled)) {
        return Fault(absl::StrCat("has ", cells, cells == 1 ? " cell" : " cells",
                                  " where the header has ", header.names.size(), ", so its '",
                                  query_.column, "' cannot be told"));
      }
      batch.Add(record, key, line_);
    }
    return absl::OkStatus();
  }

  // With `--column a,b`, the header line "a,b" is read as the name of a single column, which the
  // user may not have meant. Warns at the first data row that also contains the delimiter.
  void DoubtOneColumn(CsvRecord::Result result, KeyBatch& batch) {
    const char delimiter = *found_->list_delimiter;
    const bool is_plain = result == CsvRecord::kWhole && record_.cells[0].text == record_.text;
    if (result != CsvRecord::kTextAfterQuote &&
        !(is_plain && record_.text.find(delimiter) != std::string_view::npos))
      return;
    found_->list_delimiter.reset();
    batch.doubts.push_back(absl::StrCat(
        kColumnIsNoList, ", so '", query_.column,
        "' is read as the only column: each line is a key, and a quoted cell with a line break is "
        "cut; name one column, or give --delimiter '",
        delimiter == ';' ? "," : ";", "' if there is only this one"));
  }

  void DoubtLaterHeader(KeyBatch& batch) {
    std::string warning = later_header_->See(record_, line_);
    if (warning.empty()) return;
    batch.doubts.push_back(std::move(warning));
    // Stops Doubt() from warning about the same row. `later_header_` still checks the later rows.
    rows_to_doubt_ = 0;
  }

  // Warns if the current record could be the real header, or could be rows joined by stray quotes.
  void Doubt(KeyBatch& batch) {
    if (rows_to_doubt_ > 0) {
      --rows_to_doubt_;
      if (CouldBeHeader(record_.text, follows_a_gap_, *found_, query_)) {
        batch.doubts.push_back(DoubtAboutHeader(found_->lines, line_));
        rows_to_doubt_ = 0;
        later_header_->DropSuspect();
      }
      follows_a_gap_ = record_.FilledCells() == 0;
    }
    if (record_.lines > 1 && !doubted_quotes_ && HoldsWholeRows(record_, found_->header)) {
      doubted_quotes_ = true;
      batch.doubts.push_back(absl::StrCat("lines ", line_, " to ", line_ + record_.lines - 1,
                                          " look like whole rows, but quotes make them one",
                                          kTryNoQuotes));
    }
  }

  absl::Status Fault(const std::string& what) const {
    return absl::InvalidArgumentError(absl::StrCat("line ", line_, " ", what));
  }

  const HeaderQuery query_;
  std::optional<FoundHeader> found_;
  std::optional<LaterHeaderWatch> later_header_;  // Set when the header is found.
  CsvRecord record_;
  std::string values_;
  size_t left_over_ = 0;
  bool ended_in_cr_ = false;
  size_t rows_to_doubt_ = 0;
  bool follows_a_gap_ = true;
  bool doubted_quotes_ = false;
};

}  // namespace

std::unique_ptr<Splitter> SplitTable(std::string column, std::optional<char> delimiter,
                                     const Dialect& dialect) {
  return std::make_unique<TableSplitter>(HeaderQuery{std::move(column), delimiter, dialect});
}

}  // namespace wormhash::cli
