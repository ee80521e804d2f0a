#include <cmath>
#include <tuple>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::CountPassing;
using testing::Fails;
using testing::Invalid;
using testing::Must;
using testing::RandomWords;

using Sectorized = SectorizedBloomFilter<Mixed<Moremur>>;

TEST(Sectorized, SizingPicksTheProbesThatTakeTheFewestBits) {
  // Each row is {false-positive rate, bits per key, probes}, as computed with a Poisson model.
  for (const auto& [rate, bits, probes] : {std::tuple{0.1, 4.93, 4},
                                           {0.05, 6.41, 4},
                                           {0.02, 8.72, 8},
                                           {0.01, 10.10, 8},
                                           {1e-3, 15.72, 8},
                                           {1e-4, 23.01, 16},
                                           {1e-6, 39.24, 16}}) {
    const Shape shape = Must(ShapeForCapacity(FilterKind::kSectorized, 10'000'000, rate));
    EXPECT_NEAR(static_cast<double>(shape.bits) / 1e7, bits, 0.01);
    EXPECT_EQ(shape.probes, probes);
    EXPECT_EQ(Must(ShapeForMemory(FilterKind::kSectorized, 10'000'000, shape.bits / 8)), shape);
  }
  EXPECT_LE(Must(ExpectedFpRate(FilterKind::kSectorized, {100'000'000, 8}, 10'000'000)), 0.0106);
  EXPECT_TRUE(Invalid(Sectorized::WithShape(512, 7), "4, 8 or 16"));
}

template <typename Shrinkable, typename... Sizes>
void ExpectShrinksToNearADirectBuild(double rate, Sizes... sizes) {
  const auto keys = RandomWords(30000, 1);
  Shrinkable filter = Must(Shrinkable::ForCapacity(100 * keys.size(), rate, sizes...));
  filter.InsertBatch(keys);
  ASSERT_EQ(filter.ShrinkToFit(rate, sizes...), absl::OkStatus());
  EXPECT_EQ(CountPassing(filter, keys), keys.size());
  EXPECT_LE(filter.CurrentFpRate(), rate);
  const double expected = 300000 * filter.CurrentFpRate();
  EXPECT_NEAR(static_cast<double>(CountPassing(filter, RandomWords(300000, 2))), expected,
              5 * std::sqrt(expected));
  const Shrinkable direct = Must(Shrinkable::ForCapacity(keys.size(), rate, sizes...));
  EXPECT_NEAR(static_cast<double>(filter.bit_count()) / static_cast<double>(direct.bit_count()), 1,
              0.05);
}

TEST(ShrinkToFit, EndsNearADirectBuildAndLosesNoKey) {
  for (const double rate : {0.1, 0.01, 1e-4}) {
    ExpectShrinksToNearADirectBuild<Sectorized>(rate);
    ExpectShrinksToNearADirectBuild<SplitBlockFilter<int64_t>>(rate, ParquetSizes::kAny);
    ExpectShrinksToNearADirectBuild<SplitBlockFilter<int64_t>>(rate, ParquetSizes::kArrow);
  }
}

TEST(ShrinkToFit, KeepsTheHashesAtTheEdgesOfEveryBlock) {
  for (uint64_t blocks = 3; blocks < 200; blocks += 2) {
    Sectorized filter = Must(Sectorized::WithShape(512 * blocks, 8));
    std::vector<uint64_t> edges;
    for (__uint128_t block = 0; block < blocks; ++block) {
      const auto first = static_cast<uint64_t>(((block << 64) + blocks - 1) / blocks);
      edges.insert(edges.end(), {first, first - 1});
    }
    filter.InsertHashBatch(edges);
    ASSERT_EQ(filter.ShrinkToFit(1e-4), absl::OkStatus());
    ASSERT_LT(filter.bit_count(), 512 * blocks);
    for (const uint64_t hash : edges) ASSERT_TRUE(filter.MayContainHash(hash));
  }
}

TEST(ShrinkToFit, FindsAnExactFold) {
  const auto keys = RandomWords(100000, 1);
  Sectorized direct = Must(Sectorized::WithShape(1032704, 8));
  direct.InsertBatch(keys);
  for (const uint64_t factor : {3U, 5U, 9U}) {
    Sectorized roomy = Must(Sectorized::WithShape(factor * direct.bit_count(), 8));
    roomy.InsertBatch(keys);
    ASSERT_EQ(roomy.ShrinkToFit(0.01), absl::OkStatus());
    EXPECT_EQ(roomy, direct);
  }
}

TEST(ShrinkToFit, AViewFollowsItsFilter) {
  AnyFilter filter = Must(AnyFilter::ForCapacity(
      100000, 1e-6, {FilterKind::kSectorized, Must(Sectorized::WithShape(512, 8)).hasher()}));
  ASSERT_EQ(filter.InsertBatch(RandomWords(100, 1)), absl::OkStatus());
  const AnyFilterView view(filter);
  const FilterView<Sectorized> typed = Must(view.As<Sectorized>());
  ASSERT_EQ(filter.ShrinkToFit(1e-6), absl::OkStatus());
  ASSERT_EQ(filter.Insert(1), absl::OkStatus());
  ASSERT_EQ(filter.SetKeyForm({KeyForm::kDouble}), absl::OkStatus());
  EXPECT_TRUE(view.MayContain(1) && typed.MayContain(1));
  EXPECT_FALSE(view.MayContain(2) || typed.MayContain(2));
  EXPECT_EQ(view.key_form(), KeyForm{KeyForm::kDouble});
  EXPECT_EQ(Must(view.Clone()), filter);
}

TEST(ShrinkToFit, WhatItCannotDoChangesNothing) {
  constexpr auto kCannot = absl::StatusCode::kFailedPrecondition;
  Sectorized filter = Must(Sectorized::ForCapacity(1000, 0.01));
  filter.InsertBatch(RandomWords(1000, 1));
  const Sectorized before = filter;
  EXPECT_TRUE(Fails(filter.ShrinkToFit(1e-6), kCannot, "already"));
  EXPECT_TRUE(Invalid(filter.ShrinkToFit(0), "above 0"));
  EXPECT_EQ(filter, before);
  std::vector<uint64_t> arena(24);
  EXPECT_TRUE(Fails(Must(Sectorized::OverWords(absl::MakeSpan(arena), {1536, 8})).ShrinkToFit(0.1),
                    kCannot, "caller's memory"));
  EXPECT_TRUE(Fails(Must(AnyFilter::ForCapacity(9, 0.1)).ShrinkToFit(0.1), kCannot, "sectorized"));
}

}  // namespace
}  // namespace wormhash
