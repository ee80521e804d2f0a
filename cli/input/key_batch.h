// A KeyBatch is a run of records (lines or table rows) from one input, with the text of their keys.

#ifndef WORMHASH_CLI_INPUT_KEY_BATCH_H_
#define WORMHASH_CLI_INPUT_KEY_BATCH_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "wormhash/key_form.h"

namespace wormhash::cli {

struct TableHeader {
  std::string text;  // The header line exactly as it appears in the input.
  std::vector<std::string> names;
  char delimiter;
  bool delimiter_was_given = false;  // If true, the output never starts with a `sep=` line.
};

// What to do with a "bad line", which is a record whose key or time cannot be read.
enum class BadLines {
  kAlwaysError,  // The program has no --bad-lines flag, so the error does not suggest it.
  kError,
  kSkip,
  kKeep,
};

struct KeyBatch {
  // Adds a record whose key has one part. If `key` is empty, the record is keyless.
  void Add(std::string_view record, std::string_view key, uint64_t line) {
    if (IsEmptyCell(key)) {
      keyless.push_back(whole_records.size());
    } else {
      cells.emplace_back(key.data(), key.size());
      line_numbers.push_back(line);
    }
    whole_records.emplace_back(record.data(), record.size());
  }
  // Adds a record whose key is `parts`, even if they are empty. All the keys of one input must be
  // added by this function or all by Add().
  void AddParts(std::string_view record, absl::Span<const std::string_view> parts, uint64_t line) {
    for (const std::string_view part : parts) cells.emplace_back(part.data(), part.size());
    ends_of_keys.push_back(cells.size());
    line_numbers.push_back(line);
    whole_records.emplace_back(record.data(), record.size());
  }
  // Calls AddParts(), unless the record is keyless because a part is empty. If
  // `keys_are_whole_rows` is true, it is keyless only if every part is empty. Returns whether the
  // record has a key.
  bool AddCells(std::string_view record, absl::Span<const std::string_view> parts, uint64_t line);
  // Adds a record that has no key. Commands insert nothing for it, and queries report it as absent.
  void AddKeyless(std::string_view record);

  // AddBad() adds a bad line, and MarkBad() makes one of the record that has key number `key`.
  // `why` follows the line's number in a message. Both return that message if bad lines are errors.
  absl::Status AddBad(std::string_view record, uint64_t line, const std::string& why);
  absl::Status MarkBad(size_t key, const std::string& why);
  bool goes_past_bad_lines() const { return bad_lines >= BadLines::kSkip; }

  bool IsEmptyCell(std::string_view cell) const {
    return cell.empty() || (blank_is_no_key && TrimWhiteSpace(cell).empty());
  }

  void Clear();

  // Returns the number of keys.
  size_t size() const { return line_numbers.size(); }
  // Returns the parts of key number `key`.
  absl::Span<const std::string_view> PartsOf(size_t key) const {
    if (ends_of_keys.empty()) return {&cells[key], 1};
    const size_t start = key == 0 ? 0 : ends_of_keys[key - 1];
    return {cells.data() + start, ends_of_keys[key] - start};
  }
  uint64_t LineOfCell(size_t cell) const;

  // Returns the full text of each record, for printing.
  const std::vector<std::string_view>& records() const {
    return whole_records.empty() ? cells : whole_records;
  }

  // Expands `answers` in place from one entry per key to one entry per record. Keyless records get
  // the value `without_key`. The array must have room for one entry per record.
  template <typename Answer>
  void SpreadAnswers(Answer* answers, Answer without_key) const {
    size_t record = whole_records.size();
    for (size_t left = keyless.size(); left > 0;) {
      --record;
      const bool is_keyless = record == keyless[left - 1];
      answers[record] = is_keyless ? without_key : answers[record - left];
      left -= size_t{is_keyless};
    }
  }

  // Replaces each record's answer with whether to print the record. That is whether the answer is
  // `wanted`, except for a bad line. Sets `printed` to the number of those records.
  void Pick(bool* answers, bool wanted);

  // These stay the same for all the batches of one input.
  std::string input;  // The input's name, for messages.
  BadLines bad_lines = BadLines::kAlwaysError;
  bool blank_is_no_key = false;
  bool keys_are_whole_rows = false;     // Whether a key is all the cells from some column on.
  const TableHeader* header = nullptr;  // Null unless the input is a table.

  std::vector<std::string_view> cells;  // The parts of every key, one key after another.
  std::vector<size_t> ends_of_keys;     // Where each key ends in `cells`. Add() leaves it empty.
  std::vector<std::string_view> times;  // The time of each key, if --time was given.
  std::vector<uint64_t> line_numbers;   // The line number of each key.
  std::vector<std::string_view> whole_records;  // Empty if each record is its key.
  std::vector<size_t> keyless;                  // The indices in `whole_records` that have no key.
  std::vector<size_t> bad;  // The indices in records() of the bad lines. An index may be repeated.
  size_t repeated_records = 0;  // A line that has several keys is a record for each.
  uint64_t first_bad_line = 0;  // The lowest line number among `bad`.
  std::string why_first_is_bad;
  std::optional<size_t> printed;  // Not set if the command prints no lines.
  // The first line whose key has a JSON number with a point or an exponent, or 0 if none has.
  uint64_t first_fraction_line = 0;
  // Warnings about ambiguous input. Each gives the cause, and the flag that resolves it.
  std::vector<std::string> doubts;

 private:
  absl::Status NoteBad(size_t record, uint64_t line, const std::string& why);
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_KEY_BATCH_H_
