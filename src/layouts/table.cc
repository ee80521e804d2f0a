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
  static constexpr LayoutRow kRows[] = {
      {FilterKind::kBlocked, "blocked", 1, BlockedKind},
      {FilterKind::kStandard, "standard", 1, StandardKind},
      {FilterKind::kSplitBlock, "parquet", 1, SplitBlockKind},
      {FilterKind::kCuckoo, "cuckoo", 1, CuckooKind},
      {FilterKind::kSectorized, "sectorized", 2, SectorizedKind},
      {FilterKind::kRibbon, "ribbon", 2, RibbonKind},
      {FilterKind::kGrowing, "growing", 2, GrowingKind},
  };
  return kRows;
}

}  // namespace wormhash::internal
