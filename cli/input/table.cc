#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "cli/input/csv.h"
#include "cli/input/splitter.h"
#include "cli/input/table_header.h"

namespace wormhash::cli {
namespace {

// An unfinished record that is longer than this is parsed again only once it has doubled.
constexpr size_t kLongRecord = 1 << 16;

class TableSplitter final : public Splitter {
 public:
  TableSplitter(std::string column, std::optional<char> delimiter)
      : column_(std::move(column)), delimiter_(delimiter) {}

  absl::StatusOr<size_t> Split(std::string_view text, bool ended, const Inspect& inspect,
                               KeyBatch& batch) override {
    if (!ended && left_over_ > kLongRecord &&
        text.size() < std::min(2 * left_over_, kMaxRecordBytes))
      return 0;
    size_t at = 0;
    if (!found_) {
      WORMHASH_ASSIGN_OR_RETURN(found_, FindHeader(text, ended, column_, delimiter_));
      at = found_ ? found_->length : 0;
      line_ += found_ ? found_->lines : 0;
    } else if (ended_in_cr_ && !text.empty() && text[0] == '\n') {
      at = 1;
    }
    if (found_) {
      found_->header.delimiter_was_given = delimiter_.has_value();
      batch.header = &found_->header;
      WORMHASH_RETURN_IF_ERROR(SplitRecords(text, ended, inspect, at, batch));
    }
    if (at > 0) ended_in_cr_ = text[at - 1] == '\r';
    left_over_ = text.size() - at;
    return at;
  }

  absl::Status TooLong() const override {
    return Fault("starts a record that is longer than 16 MiB; is a quote never closed?");
  }

 private:
  absl::Status SplitRecords(std::string_view text, bool ended, const Inspect& inspect, size_t& at,
                            KeyBatch& batch) {
    const TableHeader& header = found_->header;
    values_.clear();
    values_.reserve(text.size());
    for (; at < text.size(); at += record_.length, line_ += record_.lines) {
      const CsvRecord::Result result = record_.Parse(text.substr(at), header.delimiter, ended);
      if (result == CsvRecord::kNeedsMore) break;
      if (result == CsvRecord::kUnclosedQuote) return Fault("has a quote that is never closed");
      if (result == CsvRecord::kTextAfterQuote)
        return Fault(
            "has text after a closing quote; a quote inside a quoted cell must be doubled");
      if (record_.text.size() > kMaxRecordBytes) return TooLong();
      std::string_view record = record_.text;
      if (inspect) inspect(record, line_);
      // `cat` leaves the headers of the later files in the middle.
      if (header.names.size() > 1 && record == header.text) continue;
      const size_t cells = record_.cells.size();
      const std::string_view key =
          found_->column < cells ? record_.cells[found_->column].Value(values_) : "";
      if (key.empty() && record_.FilledCells() == 0) continue;
      const auto is_filled = [](const CsvCell& cell) { return !cell.text.empty(); };
      const auto beyond =
          record_.cells.begin() + static_cast<ptrdiff_t>(std::min(cells, header.names.size()));
      if (found_->column >= cells || std::any_of(beyond, record_.cells.end(), is_filled)) {
        return Fault(absl::StrCat("has ", cells, cells == 1 ? " cell" : " cells",
                                  " where the header has ", header.names.size(), ", so its '",
                                  column_, "' cannot be told"));
      }
      batch.Add(record, key, line_);
    }
    return absl::OkStatus();
  }

  absl::Status Fault(const std::string& what) const {
    return absl::InvalidArgumentError(absl::StrCat("line ", line_, " ", what));
  }

  const std::string column_;
  const std::optional<char> delimiter_;
  std::optional<FoundHeader> found_;
  CsvRecord record_;
  std::string values_;
  size_t left_over_ = 0;
  bool ended_in_cr_ = false;
};

}  // namespace

std::unique_ptr<Splitter> SplitTable(std::string column, std::optional<char> delimiter) {
  return std::make_unique<TableSplitter>(std::move(column), delimiter);
}

}  // namespace wormhash::cli
