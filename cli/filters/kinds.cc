#include "cli/filters/kinds.h"

#include <vector>

#include "base/status.h"

namespace wormhash::cli {

void KindFlags::Declare(Flags& flags) {
  std::vector<std::string> names;
  for (const FilterKind kind : FilterKinds()) names.push_back(KindName(kind));
  flags.Choice("--kind", "The kind of filter, by default the first of", names, name);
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
}

absl::StatusOr<FilterType> NewFilterFlags::Type() const {
  FilterType type{kind.kind(), *AnyHasher::Named(hash, seed)};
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
