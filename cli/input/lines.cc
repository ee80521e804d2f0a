#include <algorithm>
#include <utility>

#include "absl/base/optimization.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/input/byte_finder.h"
#include "wormhash/cli/input/splitter.h"

namespace wormhash::cli {
namespace {

class LineSplitter final : public Splitter {
 public:
  LineSplitter(bool nul_separated, std::optional<uint64_t> field, std::string delimiter,
               std::unique_ptr<LineReader> reader, const Dialect& dialect)
      : Splitter(dialect),
        nul_separated_(nul_separated),
        field_(field),
        delimiter_(std::move(delimiter)),
        reader_(std::move(reader)) {}

  absl::StatusOr<size_t> Split(std::string_view text, bool ended, const Inspect& inspect,
                               KeyBatch& batch) override {
    const std::string_view ends = nul_separated_     ? std::string_view("\0\0", 2)
                                  : dialect_.lf_only ? "\n\n"
                                                     : "\n\r";
    // The text left over from the last call has no line ending, so it is not searched again.
    const size_t last = text.substr(left_over_).find_last_of(ends);
    const size_t length = ended                            ? text.size()
                          : last == std::string_view::npos ? 0
                                                           : left_over_ + last + 1;
    left_over_ = text.size() - length;
    text = text.substr(0, length);
    if (reader_ != nullptr) reader_->StartText(text);
    absl::Status status = field_ ? SplitWhole<true, false>(text, ends, inspect, batch)
                          : reader_ != nullptr
                              ? SplitWhole<false, true>(text, ends, inspect, batch)
                              : SplitWhole<false, false>(text, ends, inspect, batch);
    has_lf_ = has_lf_ || (!nul_separated_ && text.find('\n') != std::string_view::npos);
    DoubtMixedEndings(batch);
    if (!status.ok()) return status;
    return length;
  }

  absl::Status TooLong() const override { return Fault(kIsTooLong); }

 private:
  // Splits text that consists of complete lines. gnu::flatten inlines every call in this function.
  // Without it, the calls made for each line would take a third of the time.
  template <bool HasField, bool HasReader>
  [[gnu::flatten]] absl::Status SplitWhole(std::string_view text, std::string_view ends,
                                           const Inspect& inspect, KeyBatch& batch) {
    const char delimiter = HasField ? delimiter_[0] : ends[0];
    const uint64_t wanted = field_.value_or(1);
    const bool looks = inspect != nullptr;
    const bool drops_cr = dialect_.lf_only && !nul_separated_;
    bool keeps_records = HasField || batch.blank_is_no_key;
    ByteFinder finder(text, ends[0], ends[1], delimiter);
    for (size_t start = 0, end = 0; start < text.size(); start = end + 1) {
      // Scans to the end of the line, and notes where field number `wanted` starts and ends.
      uint64_t fields = 1;
      size_t key_start = start;
      size_t key_end = text.size();
      for (end = finder.Next(); HasField && end < text.size() && text[end] == delimiter;
           end = finder.Next()) {
        if (delimiter_.size() > 1 && text.compare(end, delimiter_.size(), delimiter_) != 0)
          continue;
        if (fields == wanted) key_end = end;
        if (++fields == wanted) key_start = end + delimiter_.size();
      }
      const bool after_cr = start == 0 ? ended_in_cr_ : text[start - 1] == '\r';
      if (end == start && !nul_separated_) {
        line_ += after_cr && text[end] == '\n' ? 0U : 1U;
        continue;
      }
      if (ABSL_PREDICT_FALSE(after_cr) && line_of_lone_cr_ == 0) line_of_lone_cr_ = line_ - 1;
      const size_t stop = ABSL_PREDICT_FALSE(drops_cr) && text[end - 1] == '\r' ? end - 1 : end;
      std::string_view record(text.data() + start, stop - start);
      if (looks) {
        std::string_view inspected = record;
        inspect(inspected, line_);
        record = inspected;
        key_start = std::max(key_start, stop - record.size());
      }
      if (record.size() > kMaxRecordBytes) {
        if (batch.bad_lines != BadLines::kSkip) return TooLong();
        keeps_records = true;
        WORMHASH_RETURN_IF_ERROR(batch.AddBad({}, line_, kIsTooLong));
      } else if (record.empty() && (!nul_separated_ || HasReader)) {
        // Skips a line that held only a byte-order mark, or only the CR of a CRLF.
      } else if (fields < wanted) {
        WORMHASH_RETURN_IF_ERROR(LacksField(record, fields, batch));
      } else if (HasReader) {
        WORMHASH_RETURN_IF_ERROR(reader_->Read(record, line_, batch));
      } else if (keeps_records) {
        batch.Add(record, {text.data() + key_start, std::min(key_end, stop) - key_start}, line_);
      } else {
        batch.cells.emplace_back(record.data(), record.size());
        batch.line_numbers.push_back(line_);
      }
      ++line_;
    }
    if (!text.empty()) ended_in_cr_ = text.back() == '\r';
    return absl::OkStatus();
  }

  absl::Status Fault(const std::string& what) const {
    return absl::InvalidArgumentError(
        absl::StrCat(nul_separated_ ? "key " : "line ", line_, " ", what));
  }

  [[gnu::noinline]] absl::Status LacksField(std::string_view record, uint64_t fields,
                                            KeyBatch& batch) const {
    return batch.AddBad(record, line_, WhyNoField(record, *field_, fields, delimiter_));
  }

  const bool nul_separated_;
  const std::optional<uint64_t> field_;
  const std::string delimiter_;
  const std::unique_ptr<LineReader> reader_;  // If it is not null, `field_` is not set.
};

}  // namespace

std::optional<char> LikelyDelimiter(std::string_view line) {
  // Prefers a tab, which is rare inside a field. A colon is common inside fields, so it comes last.
  for (const char* candidates : {"\t", " ,;|", ":"}) {
    if (const size_t at = line.find_first_of(candidates); at != std::string_view::npos)
      return line[at];
  }
  return std::nullopt;
}

std::string AdviceToSplitAt(char delimiter) {
  const std::string quoted = absl::StrCat("'", absl::CEscape(std::string(1, delimiter)), "'");
  return absl::StrCat("; if the fields are set apart by ", quoted, ", give --delimiter ", quoted,
                      delimiter == ' ' ? " or --blanks" : "");
}

std::unique_ptr<Splitter> SplitLines(bool nul_separated, std::optional<uint64_t> field,
                                     std::string delimiter, const Dialect& dialect) {
  return std::make_unique<LineSplitter>(nul_separated, field, std::move(delimiter), nullptr,
                                        dialect);
}

std::unique_ptr<Splitter> SplitLines(bool nul_separated, std::unique_ptr<LineReader> reader,
                                     const Dialect& dialect) {
  return std::make_unique<LineSplitter>(nul_separated, std::nullopt, "", std::move(reader),
                                        dialect);
}

}  // namespace wormhash::cli
