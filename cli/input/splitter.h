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
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/cli/input/key_batch.h"
#include "wormhash/cli/input/line_reader.h"

namespace wormhash::cli {

inline constexpr size_t kMaxRecordBytes = 16 << 20;
inline constexpr char kIsTooLong[] = "is longer than 16 MiB";

// The user's options that describe the syntax of the input.
struct Dialect {
  bool has_quotes = true;  // In a table, a cell may be quoted.
  bool lf_only = false;    // A CR that is not before an LF is an ordinary character.
  // The number of lines dropped from the top of the input, if --skip was given.
  std::optional<uint64_t> skipped = std::nullopt;
  std::string
      comment{};  // In a table, this mark starts a comment, unless it is empty or is quoted.
};

class Splitter {
 public:
  // A callback that sees each record, and may remove bytes from the record's start.
  using Inspect = std::function<void(std::string_view& record, uint64_t line)>;

  explicit Splitter(Dialect dialect)
      : dialect_(std::move(dialect)), line_(1 + dialect_.skipped.value_or(0)) {}
  virtual ~Splitter() = default;

  // Adds the complete records at the start of `text` to `batch`, and returns their length in bytes.
  // The next call must pass the remaining text, followed by any new input. `inspect` may be null.
  virtual absl::StatusOr<size_t> Split(std::string_view text, bool ended, const Inspect& inspect,
                                       KeyBatch& batch) = 0;

  // Returns the error for a record that is longer than kMaxRecordBytes.
  virtual absl::Status TooLong() const = 0;
  // Says that the caller has dropped the first line of the remaining text.
  void DropLine() {
    ++line_;
    left_over_ = 0;
    ended_in_cr_ = false;
  }

  // Returns the number of the first line that Split() has not consumed yet.
  uint64_t line() const { return line_; }

 protected:
  // Adds a warning to `batch`, only once, if some lines have ended in LF and others in a lone CR.
  void DoubtMixedEndings(KeyBatch& batch);

  const Dialect dialect_;
  uint64_t line_;
  size_t left_over_ = 0;  // The length of the text that the last call of Split() did not consume.
  bool ended_in_cr_ = false;  // Whether the last byte that it consumed was a CR.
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

// Like the function above, but `reader` finds the key in each line.
std::unique_ptr<Splitter> SplitLines(bool nul_separated, std::unique_ptr<LineReader> reader,
                                     const Dialect& dialect = {});

// Guesses the delimiter of `line`. Returns nullopt if the line has none of the common delimiters.
std::optional<char> LikelyDelimiter(std::string_view line);
// Returns a suffix for an error message, which suggests passing `delimiter` to --delimiter.
std::string AdviceToSplitAt(char delimiter);

// The names of the columns that make a key, and of the column of times.
struct ColumnQuery {
  std::vector<std::string> key;  // If it is empty, the key is every column.
  std::optional<std::string> time = std::nullopt;
};

// Returns a splitter for CSV or TSV. If `delimiter` is not given, it is detected from the text.
std::unique_ptr<Splitter> SplitTable(ColumnQuery columns, std::optional<char> delimiter,
                                     const Dialect& dialect = {});

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_SPLITTER_H_
