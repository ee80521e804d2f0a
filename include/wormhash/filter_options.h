// A filter's options as a user spells them, and the rules for what they mean. The command, C and
// Python all go through this, so the same options give the same file in each.
//
//   wormhash::FilterOptions options;
//   options.kind = "parquet";
//   options.type = "int64";
//   absl::StatusOr<wormhash::FilterType> type = options.Type();

#ifndef WORMHASH_FILTER_OPTIONS_H_
#define WORMHASH_FILTER_OPTIONS_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "wormhash/filter_type.h"
#include "wormhash/key_form.h"

namespace wormhash {

// Later releases may add members, so set them by name.
struct FilterOptions {
  // Returns the kind to use when the user has named none. That is the expiring kind if there is a
  // `window`, and otherwise `usual`. Type() does not apply this rule, and reads only `kind`.
  FilterKind ImpliedKind(FilterKind usual = FilterKind::kBlocked) const {
    return window ? FilterKind::kExpiring : usual;
  }

  // Returns the type of a new filter, or an error for an unknown name or for a type of keys that
  // the hash cannot take. A parquet filter's "xxh64" is Parquet's hasher for a column of that type.
  absl::StatusOr<FilterType> Type() const;

  // Returns an error that names an option which has no effect on the kind. Type() ignores such an
  // option, so a client shows this as a warning.
  absl::Status CheckAllUsed() const;

  // Returns the form in which to read text for a filter that exists: the one that it records, as
  // changed by `type`, `trim` and `ignore_case`.
  absl::StatusOr<KeyForm> FormFor(const FilterType& filter) const;

  // Returns an error if that form would miss keys that the filter holds. A filter that records no
  // form goes with any type, because a program may have filled it with any keys.
  absl::Status CheckFormFor(const FilterType& filter) const;

  // Returns an error if there is a `window`, and the filter has another or none.
  absl::Status CheckWindowFor(const FilterType& filter) const;

  std::string kind = "blocked";  // As KindName() spells it.
  std::string hash = "xxh64";    // As AnyHasher::Named() takes it.
  uint64_t seed = 0;
  std::optional<uint64_t> ceiling{};
  std::optional<std::string> type{};  // One of KeyForm::TypeNames(); by default the hash's own.
  bool trim = false;
  bool ignore_case = false;
  std::optional<Window> window{};  // An expiring filter needs one, and no other kind takes one.

  // The error messages use these words for three of the options. A program that has its own names
  // for them, such as flags, sets those here. The strings must outlive the options.
  const char* words_for_type = "keys of the type";
  const char* words_for_ceiling = "the ceiling";
  const char* words_for_window = "a window";
};

}  // namespace wormhash

#endif  // WORMHASH_FILTER_OPTIONS_H_
