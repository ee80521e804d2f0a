// Splits text into records (lines or table rows), and finds the key in each record.

#ifndef WORMHASH_CLI_INPUT_SPLITTER_H_
#define WORMHASH_CLI_INPUT_SPLITTER_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/key_form.h"

namespace wormhash::cli {

inline constexpr size_t kMaxRecordBytes = 16 << 20;

// The user's options that describe the syntax of the input.
struct Dialect {
  bool has_quotes = true;  // In a table, a cell may be quoted.
  bool lf_only = false;    // A CR that is not before an LF is an ordinary character.
  // The number of lines dropped from the top of the input, if --skip was given.
  std::optional<uint64_t> skipped = std::nullopt;
};

struct TableHeader {
  std::string text;  // The header line exactly as it appears in the input.
  std::vector<std::string> names;
  char delimiter;
  bool delimiter_was_given = false;  // If true, the output never starts with a `sep=` line.
};

struct KeyBatch {
  // Adds a record. If `key` is empty, the record is keyless: commands insert nothing for it, and
  // queries report it as absent.
  void Add(std::string_view record, std::string_view key, uint64_t line) {
    if (key.empty() || (blank_is_no_key && TrimWhiteSpace(key).empty())) {
      keyless.push_back(whole_records.size());
    } else {
      keys.emplace_back(key.data(), key.size());
      line_numbers.push_back(line);
    }
    whole_records.emplace_back(record.data(), record.size());
  }

  void Clear();

  // Returns the full text of each record, for printing.
  const std::vector<std::string_view>& records() const {
    return whole_records.empty() ? keys : whole_records;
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

  std::string input;  // The input's name, for messages.
  const TableHeader* header = nullptr;
  std::vector<std::string_view> keys;
  std::vector<uint64_t> line_numbers;           // The line number of each key.
  std::vector<std::string_view> whole_records;  // Empty if each record is its key.
  std::vector<size_t> keyless;                  // The indices in `whole_records` that have no key.
  bool blank_is_no_key = false;
  // Warnings about ambiguous input. Each gives the cause, and the flag that resolves it.
  std::vector<std::string> doubts;
};

class Splitter {
 public:
  // A callback that sees each record, and may remove bytes from the record's start.
  using Inspect = std::function<void(std::string_view& record, uint64_t line)>;

  explicit Splitter(const Dialect& dialect)
      : dialect_(dialect), line_(1 + dialect.skipped.value_or(0)) {}
  virtual ~Splitter() = default;

  // Adds the complete records at the start of `text` to `batch`, and returns their length in bytes.
  // The next call must pass the remaining text, followed by any new input. `inspect` may be null.
  virtual absl::StatusOr<size_t> Split(std::string_view text, bool ended, const Inspect& inspect,
                                       KeyBatch& batch) = 0;

  // Returns the error for a record that is longer than kMaxRecordBytes.
  virtual absl::Status TooLong() const = 0;

  // Returns the number of the first line that Split() has not consumed yet.
  uint64_t line() const { return line_; }

 protected:
  // Adds a warning to `batch`, only once, if some lines have ended in LF and others in a lone CR.
  void DoubtMixedEndings(KeyBatch& batch);

  const Dialect dialect_;
  uint64_t line_;
  // The number of the first line that ends in a lone CR and is followed by text, or 0 if none.
  uint64_t line_of_lone_cr_ = 0;
  bool has_lf_ = false;

 private:
  bool doubted_endings_ = false;
};

// Returns a splitter for lines that end in LF, CRLF or CR. It skips empty lines. If `nul_separated`
// is set, records end in NUL instead. The key is the whole record or, if `field` is given, the
// field with that number (from 1), where fields are separated by `delimiter`.
std::unique_ptr<Splitter> SplitLines(bool nul_separated, std::optional<uint64_t> field,
                                     std::string delimiter, const Dialect& dialect = {});

// Guesses the delimiter of `line`. Returns nullopt if the line has none of the common delimiters.
std::optional<char> LikelyDelimiter(std::string_view line);
// Returns a suffix for an error message, which suggests passing `delimiter` to --delimiter.
std::string AdviceToSplitAt(char delimiter);

// Returns a splitter for CSV or TSV, which takes its keys from the column named `column`. If
// `delimiter` is not given, it is detected from the text.
std::unique_ptr<Splitter> SplitTable(std::string column, std::optional<char> delimiter,
                                     const Dialect& dialect = {});

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_SPLITTER_H_
