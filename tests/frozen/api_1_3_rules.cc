// Uses the public names of release 1.3 through which a client leaves its rules to the library. Do
// not edit this file: whatever breaks it breaks a user's program too.

#include <cstdint>
#include <vector>

#include "wormhash/any_filter_base.h"
#include "wormhash/filter_options.h"
#include "wormhash/insertion.h"
#include "wormhash/kind_traits.h"

int main() {
  namespace wh = wormhash;
  const std::vector<wh::FilterKind> erasing = wh::KindsWith(wh::Trait::kErases);

  wh::FilterOptions options;
  options.words_for_type = "--type";
  options.words_for_ceiling = "--ceiling";
  options.words_for_window = "--window";
  if (options.ImpliedKind() != wh::FilterKind::kBlocked) return 1;
  options.kind = wh::KindName(options.ImpliedKind(erasing.at(0)));

  wh::AnyFilter filter = wh::AnyFilter::ForCapacity(100, 1e-3, options.Type().value()).value();
  wh::Insertion insertion(filter);
  const std::vector<uint64_t> keys(100, 7);
  if (!insertion.skips_repeats() || !insertion.InsertColumn(wh::KeyColumn::Of(keys)).ok()) return 2;
  if (!insertion.InsertColumn(wh::KeyColumn::Of(keys), /*threads=*/2).ok()) return 3;
  return filter.MayContain(7) ? 0 : 4;
}
