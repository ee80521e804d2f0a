#include "wormhash/cli/input/key_batch.h"

#include <algorithm>
#include <functional>

#include "absl/strings/str_cat.h"

namespace wormhash::cli {

bool KeyBatch::AddCells(std::string_view record, absl::Span<const std::string_view> parts,
                        uint64_t line) {
  size_t empty = 0;
  for (const std::string_view part : parts) empty += size_t{IsEmptyCell(part)};
  const bool has_key = keys_are_whole_rows ? empty < parts.size() : empty == 0;
  has_key ? AddParts(record, parts, line) : AddKeyless(record);
  return has_key;
}

void KeyBatch::AddKeyless(std::string_view record) {
  // The records so far must be listed, because they no longer match the keys one for one.
  if (whole_records.empty()) whole_records = cells;
  keyless.push_back(whole_records.size());
  whole_records.push_back(record);
}

absl::Status KeyBatch::NoteBad(size_t record, uint64_t line, const std::string& why) {
  if (!goes_past_bad_lines()) {
    return absl::InvalidArgumentError(
        absl::StrCat("line ", line, " ", why,
                     bad_lines == BadLines::kError ? " (--bad-lines skip goes past it)" : ""));
  }
  if (bad.empty() || line < first_bad_line) {
    first_bad_line = line;
    why_first_is_bad = why;
  }
  bad.push_back(record);
  return absl::OkStatus();
}

absl::Status KeyBatch::AddBad(std::string_view record, uint64_t line, const std::string& why) {
  absl::Status status = NoteBad(records().size(), line, why);
  if (status.ok()) AddKeyless(record);
  return status;
}

absl::Status KeyBatch::MarkBad(size_t key, const std::string& why) {
  // Keyless record number i has `keyless[i] - i` keys before it.
  const auto is_before = [&](const size_t& record) {
    return record - static_cast<size_t>(&record - keyless.data()) <= key;
  };
  const auto earlier =
      std::partition_point(keyless.begin(), keyless.end(), is_before) - keyless.begin();
  return NoteBad(key + static_cast<size_t>(earlier), line_numbers[key], why);
}

void KeyBatch::Clear() {
  cells.clear();
  ends_of_keys.clear();
  times.clear();
  line_numbers.clear();
  whole_records.clear();
  keyless.clear();
  bad.clear();
  repeated_records = 0;
  printed.reset();
  first_fraction_line = 0;
  doubts.clear();
}

uint64_t KeyBatch::LineOfCell(size_t cell) const {
  if (ends_of_keys.empty()) return line_numbers[cell];
  const auto end = std::upper_bound(ends_of_keys.begin(), ends_of_keys.end(), cell);
  return line_numbers[static_cast<size_t>(end - ends_of_keys.begin())];
}

void KeyBatch::Pick(bool* answers, bool wanted) {
  const size_t count = records().size();
  if (!wanted) std::transform(answers, answers + count, answers, std::logical_not<>());
  for (const size_t record : bad) answers[record] = bad_lines == BadLines::kKeep;
  printed = static_cast<size_t>(std::count(answers, answers + count, true));
}

}  // namespace wormhash::cli
