#include "wormhash/cli/output/record_printer.h"

#include <cstring>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"

namespace wormhash::cli {

absl::Status RecordPrinter::Start(const KeyBatch& batch) {
  text_.clear();
  if (batch.header == nullptr) return absl::OkStatus();
  if (header_) {
    if (header_->names == batch.header->names && header_->delimiter == batch.header->delimiter)
      return absl::OkStatus();
    return absl::InvalidArgumentError(batch.input +
                                      ": has other columns or another delimiter than the input "
                                      "before it, so their records cannot make one table");
  }
  header_ = *batch.header;
  // An unusual delimiter is declared in a `sep=` line, since a CSV reader could not guess it.
  if (!header_->delimiter_was_given && std::strchr(",;\t\n", header_->delimiter) == nullptr)
    text_ = std::string("sep=") + header_->delimiter + '\n';
  if (!label_name_.empty()) {
    AddLabelled(label_name_, header_->text);
  } else {
    text_ += header_->text + '\n';
  }
  return absl::OkStatus();
}

void RecordPrinter::AddEach(const KeyBatch& batch, const bool* picks) {
  // The records are selected without a branch, because the branch would be unpredictable.
  const std::vector<std::string_view>& records = batch.records();
  picked_.resize(std::max(picked_.size(), records.size()));
  size_t count = 0;
  size_t bytes = 0;
  for (size_t i = 0; i < records.size(); ++i) {
    const size_t is_picked = picks[i];
    picked_[count] = records[i];
    count += is_picked;
    bytes += (records[i].size() + 1) * is_picked;
  }
  text_.resize(text_.size() + bytes);
  char* out = text_.data() + text_.size() - bytes;
  for (size_t i = 0; i < count; ++i) {
    out += picked_[i].copy(out, picked_[i].size());
    *out++ = ending_;
  }
}

// A one-column table has no delimiter (marked by '\n'). A tab is used then, as few values have one.
char RecordPrinter::DelimiterAfterLabel() const {
  return header_->delimiter == '\n' ? '\t' : header_->delimiter;
}

void RecordPrinter::AddCounted(uint64_t count, std::string_view record) {
  constexpr size_t kWidthOfUniq = 7;
  const absl::AlphaNum digits(count);
  if (!header_) text_.append(kWidthOfUniq - std::min(kWidthOfUniq, digits.size()), ' ');
  text_.append(digits.data(), digits.size());
  text_ += header_ ? DelimiterAfterLabel() : ' ';
  text_ += record;
  text_ += ending_;
}

void RecordPrinter::AddLabelled(const std::string& label, std::string_view record) {
  if (header_) {
    absl::StrAppend(&text_, "\"", absl::StrReplaceAll(label, {{"\"", "\"\""}}), "\"");
    text_ += DelimiterAfterLabel();
  } else {
    text_ += label + '\t';
  }
  text_ += record;
  text_ += ending_;
}

}  // namespace wormhash::cli
