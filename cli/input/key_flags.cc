#include "cli/input/key_flags.h"

#include "absl/strings/str_cat.h"
#include "base/status.h"

namespace wormhash::cli {

void KeyFlags::Declare(Flags& flags, const char* type_help) {
  flags.Choice("--type", type_help, {"string", "int32", "int64", "float", "double"}, type_);
}

KeyForm KeyFlags::form() const { return {KeyForm::TypeNamed(type_).value_or(KeyForm::kString)}; }

std::optional<AnyHasher> KeyFlags::ParquetColumn() const {
  if (type_.empty()) return std::nullopt;
  return *AnyHasher::Named("parquet-" + type_);
}

absl::StatusOr<KeyForm> KeyFlags::FormFor(const FilterType& filter) const {
  absl::StatusOr<KeyForm> given = form().Under(filter.hasher);
  if (given.ok() && (type_.empty() || given->type == form().type)) return given;
  return absl::InvalidArgumentError(absl::StrCat("the filter's hash is ", filter.hasher.name(),
                                                 ", which cannot take --type ", type_));
}

absl::StatusOr<KeyColumn> ParseBatch(KeyParser& parser, const std::string& name,
                                     const KeyBatch& batch) {
  absl::StatusOr<KeyColumn> keys = parser.Parse(batch.keys);
  if (keys.ok()) return keys;
  return absl::InvalidArgumentError(absl::StrCat(
      name, ": line ", batch.line_numbers[parser.bad_row()], " is ", keys.status().message()));
}

absl::Status ReadColumns(
    const KeyInput& input, KeyForm form,
    const std::function<absl::Status(const KeyBatch&, const KeyColumn&)>& use) {
  KeyParser parser(form);
  return ReadKeys(input, [&](const std::string& name, const KeyBatch& batch) {
    WORMHASH_ASSIGN_OR_RETURN(const KeyColumn keys, ParseBatch(parser, name, batch));
    return use(batch, keys);
  });
}

}  // namespace wormhash::cli
