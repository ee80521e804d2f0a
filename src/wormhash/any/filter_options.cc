#include "wormhash/filter_options.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/kind_traits.h"
#include "wormhash/system/memory.h"

namespace wormhash {
namespace {

bool HaveSameTypes(const KeyForm& a, const KeyForm& b) {
  return a.type == b.type && a.internal_parts == b.internal_parts;
}

// Returns the KeyForm that `options` specify for a filter that uses `hasher`.
absl::StatusOr<KeyForm> FormUnder(const FilterOptions& options, const AnyHasher& hasher) {
  WORMHASH_ASSIGN_OR_RETURN(KeyForm asked, KeyForm::Named(options.type.value_or("string")));
  asked.trim = options.trim;
  asked.ignore_case = options.ignore_case;
  absl::StatusOr<KeyForm> form = asked.Under(hasher);
  const bool is_refused =
      form.ok() ? !HaveSameTypes(*form, asked) : absl::IsInvalidArgument(form.status());
  if (!options.type || !is_refused) return form;
  const bool is_parquet = IsParquet(internal::Access::HasherSpecOf(hasher).id);
  const char* const advice =
      !is_parquet || (asked.parts() == 1 && asked.type < KeyForm::kTimestamp) ? ""
      : asked.parts() != 1
          ? "; a Parquet filter holds one column"
          : "; Parquet hashes what its column stores, so give that column's physical type";
  return absl::InvalidArgumentError(absl::StrCat("the hash ", hasher.name(), " cannot take ",
                                                 options.words_for_type, " ", *options.type,
                                                 advice));
}

// Returns whether text that is parsed as `asked` finds the keys of one part that were made as
// `own`.
bool FindsKeysOf(const KeyForm& asked, const KeyForm& own) {
  // An integer is the same key as a whole decimal.
  if (asked.type == KeyForm::kDecimal && own.type == KeyForm::kInt64) return true;
  // For hex or UUID keys, trimming does not change a key that parses without it.
  return asked.type == own.type && (asked.type != KeyForm::kString || asked == own);
}

}  // namespace

absl::StatusOr<FilterType> FilterOptions::Type() const WORMHASH_TRY {
  FilterType result;
  WORMHASH_ASSIGN_OR_RETURN(result.kind, KindNamed(kind));
  std::string hasher = hash;
  if (HasTrait(result.kind, Trait::kHasParquetForm) && hash == "xxh64") {
    // Hex and UUID keys have no Parquet hasher of their own. They are stored in binary columns, so
    // they use the string hasher. Dates are stored in int32 columns.
    hasher = "parquet-" + (type == "date" ? "int32" : type.value_or("string"));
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
  // A single type stands for every part.
  KeyForm form = !type ? own : given.parts() == 1 ? given.WithParts(own.parts()) : given;
  form.trim = own.trim || trim;
  form.ignore_case = own.ignore_case || ignore_case;
  return form.Under(filter.hasher);
}
WORMHASH_CATCH_NO_MEMORY

absl::Status FilterOptions::CheckFormFor(const FilterType& filter) const WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const KeyForm form, FormFor(filter));
  WORMHASH_ASSIGN_OR_RETURN(const KeyForm own, filter.key_form.Under(filter.hasher));
  bool agrees = form.parts() == own.parts();
  for (size_t i = 0; i < std::clamp<size_t>(own.parts(), 1, KeyForm::kMostTypes); ++i)
    agrees = agrees && FindsKeysOf(form.Part(i), own.Part(i));
  if (form.parts() == 1 && form.type != own.type && !filter.records_key_form()) {
    // A filter of dates or timestamps records their form, unless it is Parquet's. One that was
    // given only their hashes needs SetKeyForm().
    agrees = (form.type != KeyForm::kDate && form.type != KeyForm::kTimestamp) ||
             HasTrait(filter.kind, Trait::kHasParquetForm);
  }
  if (agrees) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "the filter's keys have the form '", own.ToString(), "', and the options ask for '",
      form.ToString(), "'; leave them out, or build it again with them"));
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash
