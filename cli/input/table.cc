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
  TableSplitter(ColumnQuery columns, std::optional<char> delimiter, const Dialect& dialect)
      : Splitter(dialect),
        columns_(std::move(columns)),
        query_{columns_.key.empty() ? "" : columns_.key[0], delimiter, dialect,
               columns_.key.empty()} {}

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
        WORMHASH_RETURN_IF_ERROR(FindColumns());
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
  // Finds the places of the wanted columns in `found_`, and starts to watch them for a later
  // header.
  absl::Status FindColumns() {
    const std::vector<std::string>& names = found_->header.names;
    width_ = names.size();
    if (columns_.key.empty()) {
      query_.column = names[found_->column];
      // A spreadsheet may save empty columns after the last real one.
      while (names[width_ - 1].empty()) --width_;
      for (size_t i = 0; i < width_; ++i) places_.push_back(i);
    }
    std::vector<std::string> wanted = columns_.key;
    if (columns_.time) wanted.push_back(*columns_.time);
    watched_.push_back(*found_);
    for (const std::string& name : wanted) {
      WORMHASH_ASSIGN_OR_RETURN(const size_t place, FindColumn(*found_, name));
      places_.push_back(place);
      if (place != found_->column) watched_.emplace_back(*found_).column = place;
    }
    for (const FoundHeader& column : watched_) later_headers_.emplace_back(column, dialect_);
    last_place_ = *std::max_element(places_.begin(), places_.end());
    return absl::OkStatus();
  }

  // Adds the first line of `rest` as a bad line, and makes it the current record. The quote that
  // broke the record may be a stray one, so the lines after it are read afresh. Returns false if
  // the line has not ended yet.
  absl::StatusOr<bool> AddBrokenLine(std::string_view rest, bool ended, const char* why,
                                     KeyBatch& batch) {
    const Dialect plain{/*has_quotes=*/false, dialect_.lf_only};
    if (record_.Parse(rest, '\n', plain, ended) != CsvRecord::kWhole && batch.goes_past_bad_lines())
      return false;
    WORMHASH_RETURN_IF_ERROR(batch.AddBad(record_.text, line_, absl::StrCat(why, kTryNoQuotes)));
    return true;
  }

  // Adds the current record, whose text is `record`, with its key and its time.
  absl::Status AddRow(std::string_view record, KeyBatch& batch) {
    const size_t cells = record_.cells.size();
    const auto is_filled = [](const CsvCell& cell) { return !cell.text.empty(); };
    const auto beyond = record_.cells.begin() + static_cast<ptrdiff_t>(std::min(cells, width_));
    if (last_place_ >= cells || std::any_of(beyond, record_.cells.end(), is_filled)) {
      if (record_.FilledCells() == 0) {
        batch.AddKeyless(record);
        return absl::OkStatus();
      }
      return batch.AddBad(
          record, line_,
          absl::StrCat(
              "has ", cells, cells == 1 ? " cell" : " cells", " where the header has ", width_,
              columns_.key.empty()
                  ? ""
                  : ", so its '" + found_->header.names[last_place_] + "' cannot be told"));
    }
    if (places_.size() == 1 && !columns_.key.empty()) {
      batch.Add(record, record_.cells[last_place_].Value(values_), line_);
      return absl::OkStatus();
    }
    parts_.clear();
    for (const size_t place : places_) parts_.push_back(record_.cells[place].Value(values_));
    if (batch.AddCells(record, {parts_.data(), parts_.size() - size_t{columns_.time.has_value()}},
                       line_) &&
        columns_.time)
      batch.times.push_back(parts_.back());
    return absl::OkStatus();
  }

  // Returns whether the current record repeats the header. Warns if it seems to be another header.
  bool IsLaterHeader(KeyBatch& batch) {
    for (LaterHeaderWatch& watch : later_headers_) {
      if (!watch.Concerns(record_)) continue;
      if (watch.RepeatsFirstHeader(record_)) return true;
      std::string warning = watch.See(record_, line_);
      if (warning.empty()) continue;
      batch.doubts.push_back(std::move(warning));
      // Stops Doubt() from warning about the same row. The watches still check the later rows.
      rows_to_doubt_ = 0;
    }
    return false;
  }

  absl::Status SplitRecords(std::string_view text, bool ended, const Inspect& inspect, size_t& at,
                            KeyBatch& batch) {
    const TableHeader& header = found_->header;
    values_.clear();
    // A column may be wanted more than once, and each time its value is copied.
    values_.reserve(text.size() * (columns_.key.size() + 2));
    for (LaterHeaderWatch& watch : later_headers_) watch.StartText(text);
    for (; at < text.size(); at += record_.length, line_ += record_.lines) {
      // Skips byte-order marks, which concatenating files can leave at the start of any row.
      size_t marks = 0;
      while (inspect && text.substr(at + marks, kUtf8Mark.size()) == kUtf8Mark)
        marks += kUtf8Mark.size();
      const CsvRecord::Result result =
          record_.Parse(text.substr(at + marks), header.delimiter, dialect_, ended);
      const bool is_endless = result == CsvRecord::kNeedsMore &&
                              text.size() - at > kMaxRecordBytes && batch.goes_past_bad_lines();
      if (result == CsvRecord::kNeedsMore && !is_endless) break;
      record_.length += marks;
      if (found_->list_delimiter) DoubtOneColumn(result, batch);
      if (result != CsvRecord::kWhole) {
        const char* const why =
            result == CsvRecord::kTextAfterQuote
                ? "has text after a closing quote; a quote inside a quoted cell must be doubled"
                : "has a quote that is never closed";
        WORMHASH_ASSIGN_OR_RETURN(const bool was_added,
                                  AddBrokenLine(text.substr(at), ended, why, batch));
        if (!was_added) break;
        continue;
      }
      if (record_.is_comment) continue;
      const char ending_before = at > 0 ? text[at - 1] : ended_in_cr_ ? '\r' : '\n';
      has_lf_ = has_lf_ || ending_before == '\n';
      if (record_.text.empty()) {
        follows_a_gap_ = true;
        continue;
      }
      if (ending_before == '\r' && line_of_lone_cr_ == 0) line_of_lone_cr_ = line_ - 1;
      if (record_.text.size() > kMaxRecordBytes) {
        if (batch.bad_lines != BadLines::kSkip) return TooLong();
        WORMHASH_RETURN_IF_ERROR(batch.AddBad({}, line_, kIsTooLong));
        continue;
      }
      std::string_view record = record_.text;
      if (inspect) inspect(record, line_);
      // Skips an exact copy of the header, which concatenating files leaves among the rows.
      if (header.names.size() > 1 && record == header.text) continue;
      if (IsLaterHeader(batch)) continue;
      if (rows_to_doubt_ > 0 || record_.lines > 1) Doubt(batch);
      WORMHASH_RETURN_IF_ERROR(AddRow(record, batch));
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

  // Warns if the current record could be the real header, or could be rows joined by stray quotes.
  void Doubt(KeyBatch& batch) {
    if (rows_to_doubt_ > 0) {
      --rows_to_doubt_;
      if (CouldBeHeader(record_.text, follows_a_gap_, *found_, query_)) {
        batch.doubts.push_back(DoubtAboutHeader(found_->lines_above + 1, line_));
        rows_to_doubt_ = 0;
        for (LaterHeaderWatch& watch : later_headers_) watch.DropSuspect();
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

  const ColumnQuery columns_;
  HeaderQuery query_;
  std::optional<FoundHeader> found_;
  // These are set when the header is found.
  size_t width_ = 0;            // A cell after this many must be empty.
  std::vector<size_t> places_;  // The columns of the key's parts, and then that of the time.
  size_t last_place_ = 0;
  std::vector<FoundHeader> watched_;  // A copy of `found_` for each column that is wanted by name.
  std::vector<LaterHeaderWatch> later_headers_;
  std::vector<std::string_view> parts_;
  CsvRecord record_;
  std::string values_;
  size_t rows_to_doubt_ = 0;
  bool follows_a_gap_ = true;
  bool doubted_quotes_ = false;
};

}  // namespace

std::unique_ptr<Splitter> SplitTable(ColumnQuery columns, std::optional<char> delimiter,
                                     const Dialect& dialect) {
  return std::make_unique<TableSplitter>(std::move(columns), delimiter, dialect);
}

}  // namespace wormhash::cli
