#include "cli/input/key_flags.h"

#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "cli/output/output.h"

namespace wormhash::cli {
namespace {

bool HasSpaceAround(std::string_view key) {
  // The first test lets nearly every key go without a call.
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
  return AnyHasher::Named("parquet-" + type_).value_or(*AnyHasher::Named("parquet-string"));
}

absl::StatusOr<KeyForm> KeyFlags::FormUnder(const AnyHasher& hasher) const {
  const KeyForm::Type type = KeyForm::TypeNamed(type_).value_or(KeyForm::kString);
  absl::StatusOr<KeyForm> form = KeyForm{type, trim_, ignore_case_}.Under(hasher);
  if (form.ok() && (type_.empty() || form->type == type)) return form;
  return absl::InvalidArgumentError(
      absl::StrCat("the filter's hash is ", hasher.name(), ", which cannot take --type ", type_));
}

absl::StatusOr<KeyForm> KeyFlags::FormFor(const FilterType& filter) const {
  WORMHASH_ASSIGN_OR_RETURN(const KeyForm given, FormUnder(filter.hasher));
  const KeyForm& own = filter.key_form;
  WORMHASH_ASSIGN_OR_RETURN(const KeyForm form,
                            (KeyForm{type_.empty() ? own.type : given.type, own.trim || trim_,
                                     own.ignore_case || ignore_case_}
                                 .Under(filter.hasher)));
  // A program may have filled a filter that records nothing with keys of any type.
  const bool any_type_will_do = own == *KeyForm().Under(filter.hasher);
  const bool changes_strings = form.type == KeyForm::kString && form != own;
  if (form.type == own.type ? changes_strings : !any_type_will_do) {
    WORMHASH_RETURN_IF_ERROR(Refuse(absl::StrCat(
        "the filter's keys have the form '", own.ToString(), "', and the flags ask for '",
        form.ToString(), "'; leave them out, or build it again with them")));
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
  return ReadKeys(input, [&](const KeyBatch& batch) {
    watches = watches && !MentionTrim(batch);
    WORMHASH_ASSIGN_OR_RETURN(const KeyColumn keys, ParseBatch(parser, batch));
    return use(batch, keys);
  });
}

}  // namespace wormhash::cli
