// Cuts text into records, and finds the key in each.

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

// What the user has said of how the text is written.
struct Dialect {
  bool has_quotes = true;  // In a table, a cell may be quoted.
  bool lf_only = false;    // A CR that is not before an LF is an ordinary character.
  // The lines that were dropped from the top of the input, if the user gave their number.
  std::optional<uint64_t> skipped = std::nullopt;
};

struct TableHeader {
  std::string text;  // As it was written.
  std::vector<std::string> names;
  char delimiter;
  bool delimiter_was_given = false;  // By the user, who then needs no `sep=` line.
};

struct KeyBatch {
  // A record whose field or cell is empty has no key: it is not inserted, and is absent.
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

  // What to print for each record.
  const std::vector<std::string_view>& records() const {
    return whole_records.empty() ? keys : whole_records;
  }

  // Turns an answer for each key into one for each record. There is room for those.
  void SpreadAnswers(bool* answers, bool without_key) const;

  std::string input;  // Its name.
  const TableHeader* header = nullptr;
  std::vector<std::string_view> keys;
  std::vector<uint64_t> line_numbers;           // Of the keys.
  std::vector<std::string_view> whole_records;  // Empty if each record is its key.
  std::vector<size_t> keyless;                  // Among those.
  bool blank_is_no_key = false;
  // Where the text could be read in another way: the cause, and the flag that chooses.
  std::vector<std::string> doubts;
};

class Splitter {
 public:
  // Sees each record, and may take bytes off its start.
  using Inspect = std::function<void(std::string_view& record, uint64_t line)>;

  explicit Splitter(const Dialect& dialect)
      : dialect_(dialect), line_(1 + dialect.skipped.value_or(0)) {}
  virtual ~Splitter() = default;

  // Adds the whole records at the start of `text` to the batch, and gives their
  // length. The next call gets the rest, and more. `inspect` may be empty.
  virtual absl::StatusOr<size_t> Split(std::string_view text, bool ended, const Inspect& inspect,
                                       KeyBatch& batch) = 0;

  // The error for a record that is longer than kMaxRecordBytes.
  virtual absl::Status TooLong() const = 0;

  // Where the rest of the text starts.
  uint64_t line() const { return line_; }

 protected:
  // Adds a doubt, once, when lines have been seen to end both in LF and in a lone CR.
  void DoubtMixedEndings(KeyBatch& batch);

  const Dialect dialect_;
  uint64_t line_;
  uint64_t line_of_lone_cr_ = 0;  // The first line that ends so and has text after it, or 0.
  bool has_lf_ = false;

 private:
  bool doubted_endings_ = false;
};

// Lines end in LF, CRLF or CR, and empty ones are skipped; or else each record ends
// in a NUL. The key is all of one, or the `field` that `delimiter` sets apart.
std::unique_ptr<Splitter> SplitLines(bool nul_separated, std::optional<uint64_t> field,
                                     std::string delimiter, const Dialect& dialect = {});

// Returns the character that most likely ends the line's first field, if it has any of the usual.
std::optional<char> LikelyDelimiter(std::string_view line);
// Returns the end of a message, which names the flag for that delimiter.
std::string AdviceToSplitAt(char delimiter);

// CSV or TSV with a header that has `column`. Without a `delimiter`, the text must show it.
std::unique_ptr<Splitter> SplitTable(std::string column, std::optional<char> delimiter,
                                     const Dialect& dialect = {});

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_SPLITTER_H_
