#include "cli/filters/kinds.h"

#include <vector>

#include "base/status.h"

namespace wormhash::cli {

void KindFlags::Declare(Flags& flags) {
  std::vector<std::string> names;
  for (const FilterKind kind : FilterKinds()) names.push_back(KindName(kind));
  flags.Choice("--kind", "The kind of filter; build's default is the first of", names, name);
  DeclareSizes(flags);
}

void KindFlags::DeclareSizes(Flags& flags) {
  flags.Switch("--any-size", "Let a parquet filter take sizes that Arrow does not read", any_size);
}

FilterKind KindFlags::kind() const { return KindNamed(name).value_or(FilterKinds()[0]); }

void NewFilterFlags::Declare(Flags& flags) {
  keys.Declare(flags);
  kind.Declare(flags);
  flags.Choice("--hash", "The hasher; with a mixer, lines are integers", AnyHasher::Names(), hash);
  flags.Count("--seed", "The hasher's seed", 0, kAnyCount, seed);
  flags.Count("--ceiling", "The keys up to which a growing filter keeps its rate; 2^32 by default",
              1, kAnyCount, ceiling);
}

absl::StatusOr<FilterType> NewFilterFlags::Type() const {
  FilterType type{kind.kind(), *AnyHasher::Named(hash, seed)};
  if (ceiling && type.kind != FilterKind::kGrowing)
    return absl::InvalidArgumentError(
        "only --kind growing has a --ceiling; give --capacity instead");
  type.ceiling = ceiling.value_or(kDefaultCeiling);
  if (type.kind == FilterKind::kSplitBlock) {
    if (type.hasher != AnyHasher())
      return absl::InvalidArgumentError("Parquet fixes the --hash as xxh64 and the --seed as 0");
    type.hasher = keys.ParquetColumn().value_or(*AnyHasher::Named("parquet-string"));
  }
  WORMHASH_ASSIGN_OR_RETURN(type.key_form, keys.FormUnder(type.hasher));
  return type;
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
