#include "wormhash/kind_traits.h"

#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Must;

TEST(KindTraits, SayExactlyWhichOperationsWork) {
  for (const FilterKind kind : FilterKinds()) {
    FilterType type{kind};
    if (HasTrait(kind, Trait::kHasParquetForm))
      type.hasher = Must(AnyHasher::Named("parquet-int64"));
    FilterBuilder<AnyFilter> builder(type);
    builder.Add(1);
    const AnyFilter built = Must(std::move(builder).Build(1e-6));
    const auto expect = [&](Trait trait, auto operation) {
      AnyFilter filter = built;
      EXPECT_EQ(operation(filter), CheckTrait(kind, trait)) << KindName(kind);
    };
    expect(Trait::kInserts, [](AnyFilter& filter) { return filter.Insert(2); });
    expect(Trait::kInserts, [](AnyFilter& filter) { return filter.Clear(); });
    expect(Trait::kInsertsIfNew, [](AnyFilter& filter) { return filter.InsertIfNew(2).status(); });
    expect(Trait::kErases, [](AnyFilter& filter) { return filter.Erase(1).status(); });
    expect(Trait::kErases,
           [](AnyFilter& filter) { return filter.EraseBatch(std::vector{1}).status(); });
    expect(Trait::kCounts, [](AnyFilter& filter) { return filter.Count(1).status(); });
    expect(Trait::kExpires, [](AnyFilter& filter) { return filter.AdvanceTo(1); });
    expect(Trait::kUnites, [&](AnyFilter& filter) { return filter.UnionWith(built); });
    expect(Trait::kIntersects, [&](AnyFilter& filter) { return filter.IntersectWith(built); });
    expect(Trait::kShrinks, [](AnyFilter& filter) { return filter.ShrinkToFit(0.5); });
    expect(Trait::kInsertsInParallel,
           [](AnyFilter& filter) { return ParallelInserter(filter).NewWriter().status(); });
    EXPECT_EQ(built.ToParquet().ok(), HasTrait(kind, Trait::kHasParquetForm));
    EXPECT_EQ(AnyFilter::ForRate(0.01, type).ok(), HasTrait(kind, Trait::kGrows));
    EXPECT_EQ(AnyFilter::ForCapacity(9, 0.01, type).ok(),
              HasTrait(kind, Trait::kSized) || HasTrait(kind, Trait::kGrows));
  }
}

TEST(KindTraits, HaveNamesAndErrorsThatNameTheCure) {
  EXPECT_EQ(TraitNames(FilterKind::kCuckoo),
            (std::vector<std::string>{"sized", "inserts", "erases", "stores_repeats", "unites"}));
  EXPECT_TRUE(TraitNames(FilterKind{99}).empty());
  EXPECT_TRUE(testing::Fails(CheckTrait(FilterKind::kBlocked, Trait::kShrinks),
                             absl::StatusCode::kFailedPrecondition, "parquet or sectorized"));
}

TEST(KindTraits, TheKindsWithATraitAreListedInOrder) {
  EXPECT_EQ(KindsWith(Trait::kErases), (std::vector{FilterKind::kCuckoo, FilterKind::kCounting}));
  EXPECT_EQ(KindsWith(Trait::kExpires), std::vector{FilterKind::kExpiring});
}

TEST(KindTraits, OnlyAKindThatGrowsIsMadeFromARateAlone) {
  for (const FilterKind kind : {FilterKind::kBlocked, FilterKind::kRibbon}) {
    EXPECT_EQ(AnyFilter::ForRate(0.01, {kind}).status(),
              absl::InvalidArgumentError(CheckTrait(kind, Trait::kGrows).message()));
  }
}

}  // namespace
}  // namespace wormhash
