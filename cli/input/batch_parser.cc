#include "wormhash/cli/input/batch_parser.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {
namespace {

bool HasSpaceAround(std::string_view key) {
  // A cheap test of the first and last bytes avoids calling TrimWhiteSpace() for most keys.
  const auto may_be_space = [](char c) { return static_cast<signed char>(c) <= ' '; };
  return !key.empty() && (may_be_space(key.front()) || may_be_space(key.back())) &&
         TrimWhiteSpace(key) != key;
}

// Warns of the first string in `batch` that has white space around it, and returns whether one has.
bool MentionTrim(const KeyBatch& batch, const KeyForm& form) {
  if (std::none_of(batch.cells.begin(), batch.cells.end(), HasSpaceAround)) return false;
  for (size_t key = 0; key < batch.size(); ++key) {
    const absl::Span<const std::string_view> parts = batch.PartsOf(key);
    for (size_t i = 0; i < parts.size(); ++i) {
      if (!HasSpaceAround(parts[i]) || form.Part(i).type != KeyForm::kString) continue;
      Warn(absl::StrCat(
          batch.input, ": line ", batch.line_numbers[key],
          " has white space around its key, which is kept as part of it; --trim drops it"));
      return true;
    }
  }
  return false;
}

// Warns if the batch's first key and its whole line are both enclosed in double quotes, which
// suggests a table that quotes every field.
void MentionQuotes(const KeyBatch& batch) {
  const auto is_quoted = [](std::string_view text) {
    return text.size() > 1 && text.front() == '"' && text.back() == '"';
  };
  if (!is_quoted(batch.cells[0]) || !is_quoted(batch.records()[0])) return;
  Warn(absl::StrCat(batch.input, ": line ", batch.line_numbers[0],
                    " has quotes around its fields, which --field keeps as part of the key; "
                    "--column drops them, and --no-quotes says that they belong"));
}

// Warns if a string among the parts of the batch's first key is like 7.0, which is how pandas
// writes an integer column that has gaps.
void MentionWholeFloat(const KeyBatch& batch, const KeyForm& form) {
  const absl::Span<const std::string_view> parts = batch.PartsOf(0);
  for (size_t i = 0; parts.size() > 1 && i < parts.size(); ++i) {
    const size_t point = parts[i].find_first_not_of("-0123456789");
    if (form.Part(i).type != KeyForm::kString || point == 0 || point == std::string_view::npos ||
        parts[i].substr(point) != ".0")
      continue;
    return Warn(absl::StrCat(
        batch.input, ": line ", batch.line_numbers[0], " has ", std::string(parts[i]), " in part ",
        i + 1, " of its key, which as a string is not ", std::string(parts[i].substr(0, point)),
        "; to compare values, build with a --type for each part, such as int64"));
  }
}

bool HasStrings(const KeyForm& form) {
  for (size_t i = 0; i < std::max<size_t>(form.parts(), 1); ++i) {
    if (form.Part(i).type == KeyForm::kString) return true;
  }
  return false;
}

void ClearBit(std::vector<uint8_t>& bitmap, size_t bit) {
  bitmap[bit / 8] &= static_cast<uint8_t>(~(1U << bit % 8));
}

// Calls mark(row, error) for each row of `column` that `parse` refuses as InvalidArgument, in
// order. `parse` stops at some bad row, so a range that fails is halved until only that row is
// left.
template <typename Parse, typename Mark>
absl::Status MarkRefusedRows(const KeyColumn& column, Parse parse, Mark mark) {
  std::vector<std::pair<size_t, size_t>> ranges = {{0, column.rows()}};
  while (!ranges.empty()) {
    const auto [first, count] = ranges.back();
    ranges.pop_back();
    absl::Status status = parse(column.Slice(first, count));
    if (status.ok()) continue;
    if (!absl::IsInvalidArgument(status)) return status;
    if (count == 1) {
      WORMHASH_RETURN_IF_ERROR(mark(first, status.message()));
    } else {
      ranges.emplace_back(first + count / 2, count - count / 2);
      ranges.emplace_back(first, count / 2);
    }
  }
  return absl::OkStatus();
}

}  // namespace

BatchParser::BatchParser(const AnyFilterView& filter, const KeyForm& form)
    : filter_(filter),
      hasher_(filter.hasher()),
      parser_(form, filter.hasher()),
      time_parser_(filter.type().window),
      may_adopt_(form == filter.key_form()) {}

void BatchParser::MakeNull(size_t key) {
  has_nulls_ = true;
  ClearBit(validity_, key);
}

void BatchParser::SettleForm(const KeyColumn& texts) {
  if (!std::exchange(may_adopt_, false)) return;
  const KeyForm settled = filter_ ? filter_->KeyFormFor(texts) : form().For(texts, hasher_);
  has_adopted_ = settled != form();
  if (has_adopted_) parser_ = KeyParser(settled, hasher_);
}

template <typename KeyOf>
absl::StatusOr<KeyColumn> BatchParser::ParseRows(KeyBatch& batch, size_t rows, KeyOf key_of) {
  const size_t count = batch.PartsOf(key_of(0)).size();
  parts_.clear();
  if (batch.cells.size() == batch.size()) {
    parts_.push_back(KeyColumn::Of(batch.cells));
  } else {
    texts_of_parts_.resize(std::max(count, texts_of_parts_.size()));
    for (size_t part = 0; part < count; ++part) {
      std::vector<std::string_view>& texts = texts_of_parts_[part];
      texts.resize(rows);
      for (size_t row = 0; row < rows; ++row) texts[row] = batch.PartsOf(key_of(row))[part];
      parts_.push_back(KeyColumn::Of(texts));
    }
  }
  const KeyColumn dense = KeyColumn::OfParts(parts_);
  SettleForm(dense);

  bool has_null_rows = false;
  validity_of_rows_.assign((rows + 7) / 8, 0xff);
  const auto make_null = [&](size_t row) {
    has_null_rows = true;
    ClearBit(validity_of_rows_, row);
    MakeNull(key_of(row));
  };
  for (size_t part = 0; batch.keys_are_whole_rows && part < count; ++part) {
    if (form().Part(part).type == KeyForm::kString) continue;
    for (size_t row = 0; row < rows; ++row) {
      if (batch.IsEmptyCell(*parts_[part].StringAt(row))) make_null(row);
    }
  }
  // The bitmap goes on each part, so that the parser skips every part of a null row.
  const auto texts = [&] {
    for (KeyColumn& part : parts_)
      part = part.WithValidity(has_null_rows ? validity_of_rows_.data() : nullptr);
    return KeyColumn::OfParts(parts_);
  };
  absl::StatusOr<KeyColumn> keys = parser_.ParseColumn(texts());
  const auto mark = [&](size_t row, const std::string& why) {
    make_null(row);
    return batch.MarkBad(key_of(row), why);
  };
  // Lines may differ in their number of fields. In any other input, the flags must be wrong.
  if (absl::IsFailedPrecondition(keys.status()) && batch.keys_are_whole_rows &&
      batch.header == nullptr) {
    const std::string why = absl::StrCat("does not fit: ", keys.status().message());
    for (size_t row = 0; row < rows; ++row) WORMHASH_RETURN_IF_ERROR(mark(row, why));
    return parser_.ParseColumn(texts());
  }
  if (!absl::IsInvalidArgument(keys.status()) || (count > 1 && form().parts() == 1)) return keys;
  WORMHASH_RETURN_IF_ERROR(MarkRefusedRows(
      texts(), [&](const KeyColumn& some) { return parser_.ParseColumn(some).status(); },
      [&](size_t row, absl::string_view error) {
        const bool needs_trim = count == 1 && HasSpaceAround(batch.PartsOf(key_of(row))[0]);
        return mark(row,
                    absl::StrCat("is ", error, needs_trim ? "; --trim drops white space" : ""));
      }));
  return parser_.ParseColumn(texts());
}

// A column has one number of parts. So the keys are grouped by that number, and each group is
// hashed.
absl::StatusOr<KeyColumn> BatchParser::ParseRagged(KeyBatch& batch) {
  std::vector<size_t> order(batch.size());
  std::iota(order.begin(), order.end(), 0);
  // The group of the first key comes first, because that key may settle the form.
  const auto group_of = [&](size_t key) {
    const size_t count = batch.PartsOf(key).size();
    return count == batch.PartsOf(0).size() ? 0 : count;
  };
  std::stable_sort(order.begin(), order.end(),
                   [&](size_t a, size_t b) { return group_of(a) < group_of(b); });
  hashes_.resize(batch.size());
  std::vector<uint64_t> of_group;
  for (size_t start = 0, end = 0; start < order.size(); start = end) {
    while (end < order.size() && group_of(order[end]) == group_of(order[start])) ++end;
    WORMHASH_ASSIGN_OR_RETURN(const KeyColumn keys, ParseRows(batch, end - start, [&](size_t row) {
                                return order[start + row];
                              }));
    of_group.resize(keys.rows());
    WORMHASH_RETURN_IF_ERROR(hasher_.HashColumn(keys, absl::MakeSpan(of_group)));
    for (size_t row = 0; row < keys.rows(); ++row) hashes_[order[start + row]] = of_group[row];
  }
  return KeyColumn::OfHashes(hashes_);
}

absl::StatusOr<absl::Span<const uint64_t>> BatchParser::ParseTimes(KeyBatch& batch) {
  const auto texts = [&] {
    return KeyColumn::Of(batch.times).WithValidity(has_nulls_ ? validity_.data() : nullptr);
  };
  const auto mark = [&](size_t key, const std::string& why) {
    MakeNull(key);
    return batch.MarkBad(key, why);
  };
  absl::StatusOr<absl::Span<const uint64_t>> times = time_parser_->Parse(texts());
  if (absl::IsInvalidArgument(times.status())) {
    WORMHASH_RETURN_IF_ERROR(MarkRefusedRows(
        texts(), [&](const KeyColumn& some) { return time_parser_->Parse(some).status(); },
        [&](size_t key, absl::string_view error) {
          return mark(key, absl::StrCat("has a --time that is ", error));
        }));
    times = time_parser_->Parse(texts());
  }
  WORMHASH_RETURN_IF_ERROR(times.status());
  if (!time_parser_->doubt().empty() && !std::exchange(doubted_times_, true))
    Warn(absl::StrCat(batch.input, ": ", std::string(time_parser_->doubt())));
  const Window window = filter_->type().window;
  uint64_t& now = latest_time_;
  now = std::max(now, filter_->now());
  for (size_t key = 0; key < times->size(); ++key) {
    if (IsNull(key)) continue;
    const uint64_t time = times->data()[key];
    if (const absl::Status sane = window.CheckTime(now, time); !sane.ok()) {
      WORMHASH_RETURN_IF_ERROR(mark(key, absl::StrCat("has an absurd --time: ", sane.message())));
    } else {
      now = std::max(now, time);
    }
  }
  return times;
}

absl::StatusOr<ParsedKeys> BatchParser::Parse(KeyBatch& batch) {
  ParsedKeys parsed{KeyColumn::OfHashes({})};
  if (batch.size() == 0) return parsed;
  has_nulls_ = false;
  validity_.assign((batch.size() + 7) / 8, 0xff);
  const auto parse = [&] {
    bool is_ragged = false;
    for (size_t key = 1; batch.keys_are_whole_rows && key < batch.size(); ++key)
      is_ragged = is_ragged || batch.PartsOf(key).size() != batch.PartsOf(0).size();
    WORMHASH_ASSIGN_OR_RETURN(
        parsed.keys, is_ragged ? ParseRagged(batch)
                               : ParseRows(batch, batch.size(), [](size_t row) { return row; }));
    if (batch.times.empty()) return absl::OkStatus();
    WORMHASH_ASSIGN_OR_RETURN(parsed.times, ParseTimes(batch));
    return absl::OkStatus();
  };
  WORMHASH_RETURN_IF_ERROR(base::About(batch.input, parse()));
  if (batch.first_fraction_line != 0 && HasStrings(form()) &&
      !std::exchange(doubted_fractions_, true)) {
    Warn(absl::StrCat(batch.input, ": line ", batch.first_fraction_line,
                      " has a number with a point or an exponent in its key. A part of the type "
                      "string is compared "
                      "as it is written, so 1.0 is not 1; --type decimal compares values"));
  }
  if (has_nulls_) {
    parsed.validity = validity_.data();
    parsed.keys = parsed.keys.WithValidity(parsed.validity);
  }
  return parsed;
}

absl::Status ReadColumns(KeyInput input, BatchParser& parser,
                         const std::function<absl::Status(KeyBatch&, const ParsedKeys&)>& use) {
  input.blank_is_no_key = parser.form().trim;
  bool watches = input.mentions_trim && HasStrings(parser.form()) && !parser.form().trim &&
                 !input.nul_separated;
  bool watches_quotes = input.mentions_trim && !input.fields.empty() && !input.no_quotes;
  bool watches_floats = !input.columns.empty();
  return ReadKeys(input, [&](KeyBatch& batch) {
    if (batch.size() != 0 && std::exchange(watches_floats, false))
      MentionWholeFloat(batch, parser.form());
    if (batch.size() != 0 && std::exchange(watches_quotes, false)) MentionQuotes(batch);
    watches = watches && !MentionTrim(batch, parser.form());
    WORMHASH_ASSIGN_OR_RETURN(const ParsedKeys keys, parser.Parse(batch));
    return use(batch, keys);
  });
}

}  // namespace wormhash::cli
