#include "wormhash/cli/input/key_flags.h"

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {

void KeyFlags::Declare(Flags& flags) {
  DeclareType(flags,
              "What a key spells, by default what the filter records; a list gives each part's");
  flags.Switch("--trim", "Drop the white space around each key", trim_);
  flags.Switch("--ignore-case", "Fold the ASCII letters of each key", ignore_case_);
}

void KeyFlags::DeclareType(Flags& flags, const char* help) {
  flags.Choice("--type", help, KeyForm::TypeNames(), type_,
               [](const std::string& list) { return KeyForm::Named(list).ok(); });
}

std::optional<AnyHasher> KeyFlags::ParquetColumn() const {
  if (type_.empty()) return std::nullopt;
  FilterOptions options = Options();
  options.kind = KindName(FilterKind::kSplitBlock);
  const absl::StatusOr<FilterType> type = options.Type();
  return type.ok() ? std::optional(type->hasher) : std::nullopt;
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
  if (form.type != filter.key_form.type && filter.key_form.parts() == 1) {
    Warn(absl::StrCat(path, " does not record --type ", type_,
                      ", so a query finds these keys only if it gives that --type too; build the "
                      "filter with it to record it"));
  }
  return form;
}

}  // namespace wormhash::cli
