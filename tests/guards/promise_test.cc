#include "wormhash/promise.h"

#include <optional>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Must;
using testing::RandomWords;

std::optional<Overfill> Add(AnyFilter& filter, PromiseWatch& watch, size_t count, uint64_t seed) {
  EXPECT_EQ(filter.InsertHashBatch(RandomWords(count, seed)), absl::OkStatus());
  return watch.Count(count) ? watch.Check() : std::nullopt;
}

TEST(PromiseWatch, IsSilentUpToTheCapacityAndTellsOnceBeyondIt) {
  for (const FilterKind kind :
       {FilterKind::kBlocked, FilterKind::kStandard, FilterKind::kSectorized}) {
    for (const double rate : {1e-2, 1e-3, 1e-6}) {
      for (const bool knows_rate : {true, false}) {
        AnyFilter filter = Must(AnyFilter::ForCapacity(100000, rate, {kind}));
        PromiseWatch watch(filter, knows_rate ? std::optional(rate) : std::nullopt);
        for (const uint64_t seed : {1U, 2U, 1U, 2U}) EXPECT_FALSE(Add(filter, watch, 50000, seed));
        const std::optional<Overfill> overfill = Add(filter, watch, 50000, 3);
        ASSERT_TRUE(overfill) << KindName(kind) << " " << rate;
        EXPECT_DOUBLE_EQ(overfill->promised_fp_rate, rate) << KindName(kind);
        EXPECT_NEAR(static_cast<double>(overfill->limit), 100000, 200);
        EXPECT_FALSE(Add(filter, watch, 50000, 4));
      }
    }
  }
}

TEST(PromiseWatch, InfersTheRateOfAFullFilterFromItsKeys) {
  AnyFilter filter = Must(AnyFilter::ForCapacity(123457, 1e-3, {FilterKind::kSectorized}));
  ASSERT_EQ(filter.InsertHashBatch(RandomWords(123457, 1)), absl::OkStatus());
  PromiseWatch watch(filter, std::nullopt);
  EXPECT_DOUBLE_EQ(Add(filter, watch, 30000, 2).value().promised_fp_rate, 1e-3);
}

TEST(PromiseWatch, AGrowingFilterHasACeilingAndMayBeHeldToALowerRate) {
  AnyFilter filter = Must(AnyFilter::ForRate(0.01, {FilterKind::kGrowing, {}, {}, 10000}));
  PromiseWatch watch(filter, std::nullopt);
  EXPECT_FALSE(Add(filter, watch, 9000, 1));
  EXPECT_FALSE(PromiseWatch(filter, 1e-4).Check().value().is_ceiling);
  EXPECT_TRUE(Add(filter, watch, 2000, 2).value().is_ceiling);
}

// Inserts hashes that all lie in 1/`shards` of the hash range, until a PromiseWatch warns that the
// filter is overfull. Returns the number of inserts if the warning says that the keys crowd one
// part of the filter. Returns 0 for any other warning, and UINT64_MAX if there is none.
uint64_t InsertsUntilCrowded(FilterKind kind, uint64_t capacity, double rate, uint64_t shards) {
  FilterOptions options;
  options.kind = KindName(kind);
  AnyFilter filter = Must(AnyFilter::ForCapacity(capacity, rate, Must(options.Type())));
  PromiseWatch watch(filter, rate, capacity);
  for (uint64_t inserts = 100; inserts <= capacity; inserts += 100) {
    std::vector<uint64_t> hashes = RandomWords(100, inserts + capacity);
    for (uint64_t& hash : hashes) hash = hash / shards + UINT64_MAX / shards * (shards / 2);
    EXPECT_EQ(filter.InsertHashBatch(hashes), absl::OkStatus());
    if (!watch.Count(100)) continue;
    if (const auto overfill = watch.Check()) return overfill->is_crowded ? inserts : 0;
  }
  return PromiseWatch(filter, rate).Check() ? 0 : UINT64_MAX;
}

TEST(PromiseWatch, TellsOfKeysThatCrowdOnePartLongBeforeTheCapacity) {
  for (const FilterKind kind :
       {FilterKind::kBlocked, FilterKind::kSectorized, FilterKind::kSplitBlock}) {
    for (const double rate : {1e-2, 1e-6}) {
      for (const uint64_t capacity : {3000U, 100000U}) {
        SCOPED_TRACE(KindName(kind) + " " + std::to_string(rate) + " " + std::to_string(capacity));
        EXPECT_EQ(InsertsUntilCrowded(kind, capacity, rate, 1), UINT64_MAX);
        for (const uint64_t shards : {7U, 33U}) {
          const uint64_t inserts = InsertsUntilCrowded(kind, capacity, rate, shards);
          EXPECT_TRUE(inserts > 0 && inserts <= capacity * 2 / 3) << shards << ": " << inserts;
        }
      }
    }
  }
  EXPECT_LT(InsertsUntilCrowded(FilterKind::kSectorized, 1000000, 1e-6, 1001) - 1, 30000U);
}

TEST(PromiseWatch, SeesKeysThatCameUncountedThoughOnlyASampleIsDue) {
  AnyFilter filter = Must(AnyFilter::ForCapacity(100000, 0.01));
  PromiseWatch watch(filter, 0.01, /*room=*/100000);
  watch.Count(1000);
  ASSERT_EQ(filter.InsertHashBatch(RandomWords(110000, 1)), absl::OkStatus());
  EXPECT_TRUE(watch.Check());
}

TEST(PromiseWatch, AKindThatRefusesKeysIsNeverPastItsPromise) {
  AnyFilter filter = Must(AnyFilter::ForCapacity(1000, 0.01, {FilterKind::kCuckoo}));
  PromiseWatch watch(filter, 1e-9);
  EXPECT_FALSE(Add(filter, watch, 1000, 1) || watch.Check());
}

}  // namespace
}  // namespace wormhash
