// The flags that choose a filter's kind and options, and helpers that describe a kind to the user.

#ifndef WORMHASH_CLI_FILTERS_KINDS_H_
#define WORMHASH_CLI_FILTERS_KINDS_H_

#include <optional>
#include <string>

#include "wormhash/any_filter_view.h"
#include "wormhash/cli/args/flags.h"
#include "wormhash/cli/input/key_flags.h"
#include "wormhash/cli/input/key_reader.h"
#include "wormhash/cli/output/report.h"
#include "wormhash/kind_traits.h"
#include "wormhash/sizing.h"

namespace wormhash::cli {

struct KindFlags {
  // Declares --kind and --any-size. `by_default` says what the command does without --kind.
  void Declare(Flags& flags, const std::string& by_default);
  void DeclareSizes(Flags& flags);
  FilterKind kind() const;
  ParquetSizes sizes() const { return any_size ? ParquetSizes::kAny : ParquetSizes::kArrow; }

  std::string name;  // Empty if not given.
  bool any_size = false;
};

// The flags that describe a new filter, except for those that set its size.
struct NewFilterFlags {
  void Declare(Flags& flags, const std::string& default_kind);
  // Returns a new filter's type. The default kind is `usual`, or expiring if a window was given.
  absl::StatusOr<FilterType> Type(const KeyInput& input,
                                  FilterKind usual = FilterType().kind) const;
  // Fails if --window or --window-lines differs from the window of the existing filter at `path`.
  absl::Status CheckWindowOf(const std::string& path, const KeyInput& input,
                             const FilterType& filter) const;
  // Warns about each flag that is ignored because it conflicts with the existing filter at `path`.
  void WarnIfIgnored(const std::string& path, const AnyFilterView& filter,
                     std::optional<uint64_t> capacity, double fp_rate) const;

  KindFlags kind;
  KeyFlags keys;
  std::string hash;  // Empty if not given.
  std::optional<uint64_t> seed;
  std::optional<uint64_t> ceiling;
  std::optional<uint64_t> window_milliseconds;
  std::optional<uint64_t> window_lines;

 private:
  absl::StatusOr<FilterOptions> Options(const KeyInput& input) const;
};

// Fails if `kind`, the kind of the filter at `path`, lacks `trait`. The error message lists the
// values of --kind that have the trait.
absl::Status CheckFileHas(const std::string& path, FilterKind kind, Trait trait);

// Returns a report record with the fields kind, bits, probes, fingerprint_bits and bytes.
Record DescribeShape(FilterKind kind, Shape shape);

// Fails if `input` has --time and the filter at `path` cannot take times, or the other way round.
absl::Status CheckTimeFlag(const std::string& path, const KeyInput& input,
                           const FilterType& filter);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_KINDS_H_
