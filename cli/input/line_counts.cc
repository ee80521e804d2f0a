#include "wormhash/cli/input/line_counts.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {

void LineCounts::Add(KeyBatch& batch) {
  read_ += batch.records().size() - batch.repeated_records;
  if (batch.printed) printed_ = printed_.value_or(0) + *batch.printed;
  if (batch.bad.empty()) return;
  if (bad_ == 0)
    Warn(absl::StrCat(batch.input, ": the first bad line: line ", batch.first_bad_line, " ",
                      batch.why_first_is_bad));
  std::sort(batch.bad.begin(), batch.bad.end());
  // With --each-field, a line is a record for each of its keys.
  const auto are_one_line = [&](size_t a, size_t b) {
    return a == b ||
           (batch.repeated_records != 0 && batch.records()[a].data() == batch.records()[b].data());
  };
  const auto distinct = static_cast<uint64_t>(
      std::unique(batch.bad.begin(), batch.bad.end(), are_one_line) - batch.bad.begin());
  bad_ += distinct;
  if (batch.bad_lines == BadLines::kKeep && batch.printed) bad_and_printed_ += distinct;
}

// These lines are no warnings, so --force does not hide them.
void LineCounts::Report(bool says_all) const {
  if (bad_ != 0)
    Complain(absl::StrCat(bad_, bad_ == 1 ? " bad line was " : " bad lines were ",
                          bad_and_printed_ != 0 ? "kept" : "skipped"));
  if (!says_all) return;
  std::string counts = absl::StrCat(read_, read_ == 1 ? " line" : " lines", " read, ");
  if (printed_) {
    const uint64_t dropped = read_ - *printed_ - (bad_ - bad_and_printed_);
    absl::StrAppend(&counts, *printed_, " printed, ", dropped, " dropped, ");
  }
  Complain(absl::StrCat(counts, bad_, " bad"));
}

}  // namespace wormhash::cli
