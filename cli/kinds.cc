#include "cli/kinds.h"

#include <vector>

#include "src/layouts/rules.h"

namespace wormhash::cli {

void KindFlags::Declare(Flags& flags) {
  std::vector<std::string> names;
  for (const FilterKind kind : kKinds) names.push_back(KindName(kind));
  flags.Choice("--kind", "The kind of filter, by default the first of", names, name);
  flags.Switch("--any-size", "Let a parquet filter take sizes that Arrow does not read", any_size);
}

FilterKind KindFlags::kind() const {
  for (const FilterKind kind : kKinds) {
    if (KindName(kind) == name) return kind;
  }
  return kKinds[0];
}

std::string KindName(FilterKind kind) { return internal::FindRules(kind)->name(); }

Record DescribeShape(FilterKind kind, Shape shape) {
  return {
      {"kind", KindName(kind)},
      {"bits", shape.bits},
      {"probes", shape.probes},
      {"fingerprint_bits", kind == FilterKind::kCuckoo ? Value(shape.fingerprint_bits) : Value()},
      {"bytes", 8 * internal::FindRules(kind)->WordCount(shape)}};
}

}  // namespace wormhash::cli
