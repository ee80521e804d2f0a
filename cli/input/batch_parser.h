// Parses the text of a KeyBatch into a filter's keys, and into their times.

#ifndef WORMHASH_CLI_INPUT_BATCH_PARSER_H_
#define WORMHASH_CLI_INPUT_BATCH_PARSER_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/any_filter.h"
#include "wormhash/cli/input/key_reader.h"
#include "wormhash/key_form.h"
#include "wormhash/time_parser.h"

namespace wormhash::cli {

// The keys of a batch. They are valid until the batch or the parser is used again.
struct ParsedKeys {
  // A row for each key of the batch. A row is null if its line is bad, or if it has an empty part
  // that cannot be an empty string.
  KeyColumn keys;
  const uint8_t* validity = nullptr;  // The bitmap of `keys`, or null if no row is null.
  std::optional<absl::Span<const uint64_t>> times = std::nullopt;  // Set if the lines have times.
};

class BatchParser {
 public:
  // The first constructor is for a filter that has not been made yet. The second parses by `form`,
  // which the user's flags may have made different from the form of `filter`.
  explicit BatchParser(const FilterType& type)
      : hasher_(type.hasher), parser_(type.key_form, type.hasher) {}
  BatchParser(const AnyFilterView& filter, const KeyForm& form);

  // Returns the form by which the keys are parsed. An empty filter takes the number of parts from
  // its first key, so the form may change once.
  const KeyForm& form() const { return parser_.form(); }
  // Gives `filter` the form, if Parse() has changed it since the last call. The filter cannot see
  // the form by itself in keys that have been hashed.
  absl::Status RecordFormIn(AnyFilter& filter) {
    return std::exchange(has_adopted_, false) ? filter.SetKeyForm(form()) : absl::OkStatus();
  }

  // Marks the bad lines in `batch`. If they are errors, names the input and one such line.
  absl::StatusOr<ParsedKeys> Parse(KeyBatch& batch);

 private:
  // Parses `rows` keys of the batch, which must have one number of parts. Row i of the result is
  // key number key_of(i). A row that cannot be parsed is marked as bad, and is null.
  template <typename KeyOf>
  absl::StatusOr<KeyColumn> ParseRows(KeyBatch& batch, size_t rows, KeyOf key_of);
  absl::StatusOr<KeyColumn> ParseRagged(KeyBatch& batch);
  absl::StatusOr<absl::Span<const uint64_t>> ParseTimes(KeyBatch& batch);
  void SettleForm(const KeyColumn& texts);
  void MakeNull(size_t key);
  bool IsNull(size_t key) const { return has_nulls_ && (validity_[key / 8] >> key % 8 & 1) == 0; }

  std::optional<AnyFilterView> filter_;
  AnyHasher hasher_;
  KeyParser parser_;
  std::optional<TimeParser> time_parser_;
  uint64_t latest_time_ = 0;  // The keys may go to a copy of `filter_`, so its clock may not move.
  bool may_adopt_ = true;
  bool has_adopted_ = false;
  bool doubted_fractions_ = false;
  bool doubted_times_ = false;

  // These hold the results for the last batch.
  bool has_nulls_ = false;
  std::vector<uint8_t> validity_;
  std::vector<uint8_t> validity_of_rows_;
  std::vector<std::vector<std::string_view>> texts_of_parts_;
  std::vector<KeyColumn> parts_;
  std::vector<uint64_t> hashes_;
};

// Like ReadKeys(), but also parses each batch with `parser` and passes the keys to `use`.
absl::Status ReadColumns(KeyInput input, BatchParser& parser,
                         const std::function<absl::Status(KeyBatch&, const ParsedKeys&)>& use);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_BATCH_PARSER_H_
