#include "cli/filters/kinds.h"

#include <vector>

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

Record DescribeShape(FilterKind kind, Shape shape) {
  return {
      {"kind", KindName(kind)},
      {"bits", shape.bits},
      {"probes", shape.probes},
      {"fingerprint_bits", shape.fingerprint_bits != 0 ? Value(shape.fingerprint_bits) : Value()},
      {"bytes", 8 * WordCount(kind, shape).value_or(0)}};
}

}  // namespace wormhash::cli
