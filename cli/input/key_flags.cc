#include "wormhash/cli/input/key_flags.h"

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

bool MentionTrim(const KeyBatch& batch) {
  for (size_t i = 0; i < batch.keys.size(); ++i) {
    if (!HasSpaceAround(batch.keys[i])) continue;
    Warn(absl::StrCat(
        batch.input, ": line ", batch.line_numbers[i],
        " has white space around its key, which is kept as part of it; --trim drops it"));
    return true;
  }
  return false;
}

// Warns if the batch's first key and its whole line are both enclosed in double quotes, which
// suggests a table that quotes every field.
void MentionQuotes(const KeyBatch& batch) {
  const auto is_quoted = [](std::string_view text) {
    return text.size() > 1 && text.front() == '"' && text.back() == '"';
  };
  if (!is_quoted(batch.keys[0]) || !is_quoted(batch.records()[0])) return;
  Warn(absl::StrCat(batch.input, ": line ", batch.line_numbers[0],
                    " has quotes around its fields, which --field keeps as part of the key; "
                    "--column drops them, and --no-quotes says that they belong"));
}

}  // namespace

void KeyFlags::Declare(Flags& flags) {
  DeclareType(flags, "What a key spells, by default what the filter records");
  flags.Switch("--trim", "Drop the white space around each key", trim_);
  flags.Switch("--ignore-case", "Fold the ASCII letters of each key", ignore_case_);
}

void KeyFlags::DeclareType(Flags& flags, const char* help) {
  flags.Choice("--type", help, KeyForm::TypeNames(), type_);
}

std::optional<AnyHasher> KeyFlags::ParquetColumn() const {
  if (type_.empty()) return std::nullopt;
  FilterOptions options = Options();
  options.kind = KindName(FilterKind::kSplitBlock);
  return options.Type()->hasher;
}

FilterOptions KeyFlags::Options() const {
  FilterOptions options;
  if (!type_.empty()) options.type = type_;
  options.trim = trim_;
  options.ignore_case = ignore_case_;
  options.words_for_type = "--type";
  options.words_for_ceiling = "--ceiling";
  options.words_for_window = "--window or --window-lines";
  return options;
}

absl::StatusOr<KeyForm> KeyFlags::FormFor(const FilterType& filter) const {
  WORMHASH_ASSIGN_OR_RETURN(const KeyForm form, Options().FormFor(filter));
  if (const absl::Status agrees = Options().CheckFormFor(filter); !agrees.ok())
    WORMHASH_RETURN_IF_ERROR(Refuse(std::string(agrees.message())));
  return form;
}

absl::StatusOr<KeyForm> KeyFlags::FormForAdding(const std::string& path,
                                                const FilterType& filter) const {
  WORMHASH_ASSIGN_OR_RETURN(const KeyForm form, FormFor(filter));
  if (form.type != filter.key_form.type) {
    Warn(absl::StrCat(path, " does not record --type ", type_,
                      ", so a query finds these keys only if it gives that --type too; build the "
                      "filter with it to record it"));
  }
  return form;
}

absl::StatusOr<KeyColumn> ParseBatch(KeyParser& parser, const KeyBatch& batch) {
  absl::StatusOr<KeyColumn> keys = parser.Parse(batch.keys);
  if (keys.ok()) return keys;
  const size_t row = parser.bad_row();
  return absl::InvalidArgumentError(
      absl::StrCat(batch.input, ": line ", batch.line_numbers[row], " is ", keys.status().message(),
                   HasSpaceAround(batch.keys[row]) ? "; --trim drops white space" : ""));
}

absl::Status ReadColumns(
    KeyInput input, KeyForm form,
    const std::function<absl::Status(const KeyBatch&, const KeyColumn&)>& use) {
  KeyParser parser(form);
  input.blank_is_no_key = form.trim;
  bool watches =
      input.mentions_trim && form.type == KeyForm::kString && !form.trim && !input.nul_separated;
  bool watches_quotes = input.mentions_trim && input.field && !input.no_quotes;
  return ReadKeys(input, [&](const KeyBatch& batch) {
    if (!batch.keys.empty() && std::exchange(watches_quotes, false)) MentionQuotes(batch);
    watches = watches && !MentionTrim(batch);
    WORMHASH_ASSIGN_OR_RETURN(const KeyColumn keys, ParseBatch(parser, batch));
    return use(batch, keys);
  });
}

}  // namespace wormhash::cli
