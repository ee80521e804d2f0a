#include "src/core/factory.h"
#include "src/kinds/blocked/blocked.h"
#include "src/kinds/cuckoo/cuckoo.h"
#include "src/kinds/growing/growing.h"
#include "src/kinds/ribbon/ribbon.h"
#include "src/kinds/sectorized/sectorized.h"
#include "src/kinds/split_block/split_block.h"
#include "src/kinds/standard/standard.h"

namespace wormhash::internal {

absl::Span<const KindRow> KindRows() {
  constexpr uint32_t kSet = TraitSet({Trait::kInserts, Trait::kInsertsIfNew, Trait::kUnites,
                                      Trait::kUnitesExactly, Trait::kIntersects});
  constexpr uint32_t kBloom = kSet | TraitSet({Trait::kSized});
  static constexpr KindRow kRows[] = {
      {FilterKind::kBlocked, "blocked", 1, BlockedFactory, kBloom},
      {FilterKind::kStandard, "standard", 1, StandardFactory, kBloom},
      {FilterKind::kSplitBlock, "parquet", 1, SplitBlockFactory,
       kBloom | TraitSet({Trait::kShrinks, Trait::kHasParquetForm})},
      {FilterKind::kCuckoo, "cuckoo", 1, CuckooFactory,
       TraitSet({Trait::kSized, Trait::kInserts, Trait::kErases, Trait::kStoresRepeats,
                 Trait::kUnites})},
      {FilterKind::kSectorized, "sectorized", 2, SectorizedFactory,
       kBloom | TraitSet({Trait::kShrinks})},
      {FilterKind::kRibbon, "ribbon", 2, RibbonFactory, TraitSet({})},
      {FilterKind::kGrowing, "growing", 2, GrowingFactory, kSet | TraitSet({Trait::kGrows})},
  };
  return kRows;
}

}  // namespace wormhash::internal
