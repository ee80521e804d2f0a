// The table of kinds. A new kind adds its row here.

#ifndef WORMHASH_TRAITS_KIND_TABLE_H_
#define WORMHASH_TRAITS_KIND_TABLE_H_

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string>

#include "wormhash/internal/geometry.h"
#include "wormhash/kind_traits.h"

namespace wormhash::internal {

// Returns a word with the bit of each trait set.
constexpr uint32_t TraitSet(std::initializer_list<Trait> traits, uint32_t set = 0) {
  for (const Trait trait : traits) set |= 1U << static_cast<int>(trait);
  return set;
}

struct KindRow {
  FilterKind kind;
  const char* name;         // As the command line and error messages spell it.
  uint16_t format_version;  // The first version of the file format that can describe the kind.
  uint32_t traits;
  const Factory& (*factory)();
};

const Factory &BlockedFactory(), &StandardFactory(), &SplitBlockFactory(), &CuckooFactory(),
    &SectorizedFactory(), &RibbonFactory(), &GrowingFactory(), &CountingFactory(),
    &ExpiringFactory();

// Call this only at compile time. An object file that holds the rows' factories links every kind.
constexpr auto KindRows() {
  constexpr uint32_t kSet = TraitSet({Trait::kInserts, Trait::kInsertsIfNew, Trait::kUnites,
                                      Trait::kUnitesExactly, Trait::kIntersects});
  constexpr uint32_t kBloom = TraitSet({Trait::kSized, Trait::kInsertsInParallel}, kSet);
  constexpr uint32_t kCuckoo = TraitSet(
      {Trait::kSized, Trait::kInserts, Trait::kErases, Trait::kStoresRepeats, Trait::kUnites});
  constexpr uint32_t kTagged = TraitSet({Trait::kGrows, Trait::kInserts, Trait::kUnites});
  return std::array{
      KindRow{FilterKind::kBlocked, "blocked", 1, kBloom, BlockedFactory},
      KindRow{FilterKind::kStandard, "standard", 1, kBloom, StandardFactory},
      KindRow{FilterKind::kSplitBlock, "parquet", 1,
              TraitSet({Trait::kShrinks, Trait::kHasParquetForm}, kBloom), SplitBlockFactory},
      KindRow{FilterKind::kCuckoo, "cuckoo", 1, kCuckoo, CuckooFactory},
      KindRow{FilterKind::kSectorized, "sectorized", 2, TraitSet({Trait::kShrinks}, kBloom),
              SectorizedFactory},
      KindRow{FilterKind::kRibbon, "ribbon", 2, 0, RibbonFactory},
      KindRow{FilterKind::kGrowing, "growing", 2, TraitSet({Trait::kGrows}, kSet), GrowingFactory},
      KindRow{FilterKind::kCounting, "counting", 2,
              TraitSet({Trait::kCounts, Trait::kErases, Trait::kUnitesExactly}, kTagged),
              CountingFactory},
      KindRow{FilterKind::kExpiring, "expiring", 2,
              TraitSet({Trait::kExpires, Trait::kInsertsIfNew}, kTagged), ExpiringFactory},
  };
}

// Returns the kind's row without its factory, or null for a value that is no kind.
const KindRow* FindRow(FilterKind kind);

// Returns the words for a filter of this kind in a message, such as "a growing filter".
std::string AFilterOf(FilterKind kind);

}  // namespace wormhash::internal

#endif  // WORMHASH_TRAITS_KIND_TABLE_H_
