#include "wormhash/cli/filters/kinds.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {

void KindFlags::Declare(Flags& flags, const std::string& by_default) {
  std::vector<std::string> names;
  for (const FilterKind kind : FilterKinds()) names.push_back(KindName(kind));
  flags.Choice("--kind", "The kind of filter (by default " + by_default + ")", names, name);
  DeclareSizes(flags);
}

void KindFlags::DeclareSizes(Flags& flags) {
  flags.Switch("--any-size", "Let a parquet filter take sizes that Arrow does not read", any_size);
}

FilterKind KindFlags::kind() const { return KindNamed(name).value_or(FilterKinds()[0]); }

void NewFilterFlags::Declare(Flags& flags, const std::string& default_kind) {
  keys.Declare(flags);
  kind.Declare(flags, default_kind);
  flags.Choice("--hash", "The hasher, by default xxh64; with a mixer, lines are integers",
               AnyHasher::Names(), hash,
               [](const std::string& name) { return AnyHasher::Named(name).ok(); });
  flags.Count("--seed", "The hasher's seed, by default 0", 0, kAnyCount, seed);
  flags.Count("--ceiling",
              "The keys up to which a filter that grows keeps its rate; 2^32 by default", 0,
              kAnyCount, ceiling);
  flags.Duration("--window", "Forget a line after so long, such as 90s, 10min, 24h or 7d",
                 window_milliseconds);
  flags.Count("--window-lines", "Forget a line after so many more", 1, kAnyCount, window_lines);
}

absl::StatusOr<FilterOptions> NewFilterFlags::Options(const KeyInput& input) const {
  if (window_milliseconds && window_lines)
    return absl::InvalidArgumentError("give --window or --window-lines, not both");
  FilterOptions options = keys.Options();
  if (window_milliseconds)
    options.window = {*window_milliseconds,
                      input.time ? Window::kEventMilliseconds : Window::kUnixMilliseconds};
  if (window_lines) options.window = {*window_lines, Window::kInserts};
  if (!hash.empty()) options.hash = hash;
  options.seed = seed.value_or(0);
  options.ceiling = ceiling;
  return options;
}

absl::Status NewFilterFlags::CheckWindowOf(const std::string& path, const KeyInput& input,
                                           const FilterType& filter) const {
  WORMHASH_RETURN_IF_ERROR(CheckTimeFlag(path, input, filter));
  WORMHASH_ASSIGN_OR_RETURN(const FilterOptions options, Options(input));
  return base::About(path, options.CheckWindowFor(filter));
}

void NewFilterFlags::WarnIfIgnored(const std::string& path, const AnyFilterView& filter,
                                   std::optional<uint64_t> capacity, double fp_rate) const {
  const FilterType type = filter.type();
  const auto ignore = [&](const char* flag, const absl::AlphaNum& value, const std::string& fact) {
    Warn(absl::StrCat(flag, " ", value, " is ignored, because ", path, " exists and ", fact,
                      "; leave it out, or start a new filter"));
  };
  const std::string is_of_its_kind = "is of the kind " + KindName(type.kind);
  if (!kind.name.empty() && kind.kind() != type.kind) ignore("--kind", kind.name, is_of_its_kind);
  if (!hash.empty()) {
    // One --hash value can select different hashers: a Parquet filter has one for each key type. So
    // this finds the hasher that --hash would give this filter, and compares the two hashers.
    FilterOptions options;
    options.kind =
        KindName(HasTrait(type.kind, Trait::kHasParquetForm) ? type.kind : FilterKind::kBlocked);
    options.hash = hash;
    options.type = type.key_form.TypesToString();
    const absl::StatusOr<FilterType> asked = options.Type();
    if (!asked.ok() || asked->hasher.name() != type.hasher.name())
      ignore("--hash", hash, "has the hash " + type.hasher.name());
  }
  if (seed && *seed != type.hasher.seed())
    ignore("--seed", *seed, absl::StrCat("has the seed ", type.hasher.seed()));
  const bool grows = HasTrait(type.kind, Trait::kGrows);
  const std::string has_its_ceiling = absl::StrCat("has the ceiling ", type.ceiling);
  // A growing filter's key limit (its ceiling) is the larger of --ceiling and --capacity.
  if (ceiling && (!grows || std::max(*ceiling, capacity.value_or(0)) != type.ceiling))
    ignore("--ceiling", *ceiling, grows ? has_its_ceiling : is_of_its_kind);
  if (!capacity) return;
  if (!grows) {
    const absl::StatusOr<Shape> asked =
        ShapeForCapacity(type.kind, *capacity, fp_rate, kind.sizes());
    if (!asked.ok() || *asked != filter.shape())
      ignore("--capacity", *capacity,
             absl::StrCat("has another size than that gives at --fp ", fp_rate));
  } else if (*capacity > type.ceiling) {
    ignore("--capacity", *capacity, has_its_ceiling);
  } else if (kind.name.empty() && !HasTrait(type.kind, Trait::kExpires)) {
    ignore("--capacity", *capacity, is_of_its_kind);
  }
}

absl::StatusOr<FilterType> NewFilterFlags::Type(const KeyInput& input, FilterKind usual) const {
  if (input.time && !window_milliseconds)
    return absl::InvalidArgumentError("--time needs --window");
  WORMHASH_ASSIGN_OR_RETURN(FilterOptions options, Options(input));
  options.kind = kind.name.empty() ? KindName(options.ImpliedKind(usual)) : kind.name;
  WORMHASH_ASSIGN_OR_RETURN(FilterType type, options.Type());
  if (input.HasAnyNumberOfParts() && type.key_form.parts() == 1)
    type.key_form = type.key_form.WithParts(KeyForm::kAnyParts);
  if (const absl::Status used = options.CheckAllUsed(); !used.ok())
    Warn(std::string(used.message()));
  return type;
}

absl::Status CheckTimeFlag(const std::string& path, const KeyInput& input,
                           const FilterType& filter) {
  const bool has_events = filter.window.unit == Window::kEventMilliseconds;
  if (!input.time) {
    return has_events ? absl::FailedPreconditionError(
                            path + ": its window is in event time, so give --time")
                      : absl::OkStatus();
  }
  const bool expires = HasTrait(filter.kind, Trait::kExpires);
  if (has_events || (expires && filter.window.unit == Window::kTicks)) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat(path, expires ? ": its window is not in event time" : ": has no window",
                   ", so it cannot take --time; start a new filter with --window and --time"));
}

absl::Status CheckFileHas(const std::string& path, FilterKind kind, Trait trait) {
  const absl::Status status = base::About(path, CheckTrait(kind, trait));
  if (status.ok()) return absl::OkStatus();
  std::vector<std::string> able;
  for (const FilterKind other : KindsWith(trait)) able.push_back(KindName(other));
  return {status.code(),
          absl::StrCat(status.message(), " (--kind ", absl::StrJoin(able, ", "), ")")};
}

Record DescribeShape(FilterKind kind, Shape shape) {
  return {
      {"kind", KindName(kind)},
      {"bits", shape.bits},
      {"probes", shape.probes},
      {"fingerprint_bits", shape.fingerprint_bits != 0 ? Value(shape.fingerprint_bits) : Value()},
      {"bytes", 8 * WordCount(kind, shape).value_or(0)}};
}

}  // namespace wormhash::cli
