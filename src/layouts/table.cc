#include "src/core/layout.h"
#include "src/layouts/blocked/blocked.h"
#include "src/layouts/cuckoo/cuckoo.h"
#include "src/layouts/growing/growing.h"
#include "src/layouts/ribbon/ribbon.h"
#include "src/layouts/sectorized/sectorized.h"
#include "src/layouts/split_block/split_block.h"
#include "src/layouts/standard/standard.h"

namespace wormhash::internal {

absl::Span<const LayoutRow> LayoutTable() {
  constexpr uint32_t kSet = TraitSet({Trait::kInserts, Trait::kInsertsIfNew, Trait::kUnites,
                                      Trait::kUnitesExactly, Trait::kIntersects});
  constexpr uint32_t kBloom = kSet | TraitSet({Trait::kSized});
  static constexpr LayoutRow kRows[] = {
      {FilterKind::kBlocked, "blocked", 1, BlockedKind, kBloom},
      {FilterKind::kStandard, "standard", 1, StandardKind, kBloom},
      {FilterKind::kSplitBlock, "parquet", 1, SplitBlockKind,
       kBloom | TraitSet({Trait::kShrinks, Trait::kHasParquetForm})},
      {FilterKind::kCuckoo, "cuckoo", 1, CuckooKind,
       TraitSet({Trait::kSized, Trait::kInserts, Trait::kErases, Trait::kStoresRepeats,
                 Trait::kUnites})},
      {FilterKind::kSectorized, "sectorized", 2, SectorizedKind,
       kBloom | TraitSet({Trait::kShrinks})},
      {FilterKind::kRibbon, "ribbon", 2, RibbonKind, TraitSet({})},
      {FilterKind::kGrowing, "growing", 2, GrowingKind, kSet | TraitSet({Trait::kGrows})},
  };
  return kRows;
}

}  // namespace wormhash::internal
