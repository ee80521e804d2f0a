#include "wormhash/filter_options.h"

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/kind_traits.h"
#include "wormhash/system/memory.h"

namespace wormhash {
namespace {

// Returns the KeyForm that `options` specify for a filter that uses `hasher`.
absl::StatusOr<KeyForm> FormUnder(const FilterOptions& options, const AnyHasher& hasher) {
  WORMHASH_ASSIGN_OR_RETURN(const KeyForm::Type type,
                            KeyForm::TypeNamed(options.type.value_or("string")));
  absl::StatusOr<KeyForm> form = KeyForm{type, options.trim, options.ignore_case}.Under(hasher);
  const bool is_refused = form.ok() ? form->type != type : absl::IsInvalidArgument(form.status());
  if (!options.type || !is_refused) return form;
  return absl::InvalidArgumentError(absl::StrCat("the hash ", hasher.name(), " cannot take ",
                                                 options.words_for_type, " ", *options.type));
}

}  // namespace

absl::StatusOr<FilterType> FilterOptions::Type() const WORMHASH_TRY {
  FilterType result;
  WORMHASH_ASSIGN_OR_RETURN(result.kind, KindNamed(kind));
  std::string hasher = hash;
  if (HasTrait(result.kind, Trait::kHasParquetForm) && hash == "xxh64") {
    // Hex and UUID keys have no Parquet hasher of their own. They are stored in binary columns, so
    // they use the string hasher.
    hasher = "parquet-" + type.value_or("string");
    if (!AnyHasher::Named(hasher).ok()) hasher = "parquet-string";
  }
  WORMHASH_ASSIGN_OR_RETURN(result.hasher, AnyHasher::Named(hasher, seed));
  WORMHASH_ASSIGN_OR_RETURN(result.key_form, FormUnder(*this, result.hasher));
  if (ceiling && HasTrait(result.kind, Trait::kGrows)) result.ceiling = *ceiling;
  if (window) {
    WORMHASH_RETURN_IF_ERROR(window->Check());
    if (const absl::Status expires = CheckTrait(result.kind, Trait::kExpires); !expires.ok())
      return absl::InvalidArgumentError(expires.message());
    result.window = *window;
  } else if (HasTrait(result.kind, Trait::kExpires)) {
    return absl::InvalidArgumentError(absl::StrCat("an expiring filter needs ", words_for_window));
  }
  return result;
}
WORMHASH_CATCH_NO_MEMORY

absl::Status FilterOptions::CheckWindowFor(const FilterType& filter) const WORMHASH_TRY {
  if (!window) return absl::OkStatus();
  WORMHASH_RETURN_IF_ERROR(window->Check());
  WORMHASH_RETURN_IF_ERROR(CheckTrait(filter.kind, Trait::kExpires));
  if (*window == filter.window) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "the filter's window is ", filter.window.ToString(), ", and the options ask for ",
      window->ToString(), "; leave the window out, or start a new filter"));
}
WORMHASH_CATCH_NO_MEMORY

absl::Status FilterOptions::CheckAllUsed() const WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const FilterKind named, KindNamed(kind));
  if (!ceiling || HasTrait(named, Trait::kGrows)) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(words_for_ceiling, " is ignored, because a ", kind,
                                                 " filter has none; only a filter that grows has"));
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<KeyForm> FilterOptions::FormFor(const FilterType& filter) const WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const KeyForm given, FormUnder(*this, filter.hasher));
  const KeyForm& own = filter.key_form;
  return KeyForm{type ? given.type : own.type, own.trim || trim, own.ignore_case || ignore_case}
      .Under(filter.hasher);
}
WORMHASH_CATCH_NO_MEMORY

absl::Status FilterOptions::CheckFormFor(const FilterType& filter) const WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const KeyForm form, FormFor(filter));
  WORMHASH_ASSIGN_OR_RETURN(const KeyForm own, filter.key_form.Under(filter.hasher));
  // If the types match, only a kString form must also match in `trim` and `ignore_case`. For hex or
  // UUID keys, trimming does not change a key that parses without it.
  const bool agrees = form.type == own.type ? form.type != KeyForm::kString || form == own
                                            : !filter.records_key_form();
  if (agrees) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "the filter's keys have the form '", own.ToString(), "', and the options ask for '",
      form.ToString(), "'; leave them out, or build it again with them"));
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash
