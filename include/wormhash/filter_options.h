// FilterOptions holds a filter's options as a user gives them, and converts them to a FilterType.
// The wormhash command, the C API and the Python package all use it, so the same options produce
// the same file in each.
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
#include "wormhash/internal/export.h"
#include "wormhash/key_form.h"

namespace wormhash {

// Later releases may add members, so set them by name.
struct FilterOptions {
  // Returns the kind to use when the user has named none. The result is kExpiring if `window` is
  // set, and otherwise `usual`. Type() does not call this function; it uses the member `kind`.
  FilterKind ImpliedKind(FilterKind usual = FilterType().kind) const {
    return window ? FilterKind::kExpiring : usual;
  }

  // Returns the FilterType for a new filter. Fails if a name is unknown, or if `hash` does not
  // accept keys of `type`. For the kind "parquet", the hash "xxh64" means Parquet's hasher for a
  // column of that type.
  WORMHASH_EXPORT absl::StatusOr<FilterType> Type() const;

  // Returns an error if an option is set that has no effect on this kind of filter. Type() simply
  // ignores such an option, so show the error as a warning.
  WORMHASH_EXPORT absl::Status CheckAllUsed() const;

  // Returns the KeyForm with which to parse text for an existing filter. It is the form that
  // `filter` records, overridden by `type`, `trim` and `ignore_case` where those are set.
  WORMHASH_EXPORT absl::StatusOr<KeyForm> FormFor(const FilterType& filter) const;

  // Returns an error if queries parsed with FormFor(filter) would miss keys that the filter holds.
  // A filter that records no KeyForm may hold any strings or numbers, so any such `type` is
  // accepted.
  WORMHASH_EXPORT absl::Status CheckFormFor(const FilterType& filter) const;

  // Returns an error if `window` is set, and `filter` has a different window or is not expiring.
  WORMHASH_EXPORT absl::Status CheckWindowFor(const FilterType& filter) const;

  std::string kind = "blocked";  // A name that KindName() returns.
  std::string hash = "xxh64";    // A name that AnyHasher::Named() accepts.
  uint64_t seed = 0;
  std::optional<uint64_t> ceiling{};
  // A name or a list of names that KeyForm::Named() accepts. The default depends on `hash`.
  std::optional<std::string> type{};
  bool trim = false;
  bool ignore_case = false;
  std::optional<Window> window{};  // Required for an expiring filter, and an error for others.

  // The phrases that error messages use for `type`, `ceiling` and `window`. A program can replace
  // them with its own names, such as command-line flags. The strings must outlive the options.
  const char* words_for_type = "keys of the type";
  const char* words_for_ceiling = "the ceiling";
  const char* words_for_window = "a window";
};

}  // namespace wormhash

#endif  // WORMHASH_FILTER_OPTIONS_H_
