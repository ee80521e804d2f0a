// The kinds of filter as the command line names and describes them.

#ifndef WORMHASH_CLI_FILTERS_KINDS_H_
#define WORMHASH_CLI_FILTERS_KINDS_H_

#include <optional>
#include <string>

#include "wormhash/any_filter_view.h"
#include "wormhash/cli/args/flags.h"
#include "wormhash/cli/input/key_flags.h"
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

// All that the flags say of a new filter but its size.
struct NewFilterFlags {
  void Declare(Flags& flags, const std::string& default_kind);
  // Returns the type of a new filter. Without --kind, its kind is
  // FilterOptions::ImpliedKind(usual).
  absl::StatusOr<FilterType> Type(FilterKind usual = FilterKind::kBlocked) const;
  // Fails if the flags give a window that the filter at `path` does not have.
  absl::Status CheckWindowOf(const std::string& path, const FilterType& filter) const;
  // Warns of each flag that was given, and that the existing filter at `path` does not agree with.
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
  absl::StatusOr<FilterOptions> Options() const;
};

// Returns CheckTrait() for the filter at `path`, with the values of --kind that have the trait.
absl::Status CheckFileHas(const std::string& path, FilterKind kind, Trait trait);

// kind, bits, probes, fingerprint_bits and bytes.
Record DescribeShape(FilterKind kind, Shape shape);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_KINDS_H_
