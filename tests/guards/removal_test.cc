#include "wormhash/removal.h"

#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/codes/codes.h"
#include "wormhash/tests/testing.h"

namespace wormhash {
namespace {

using testing::Must;
using testing::RandomWords;

TEST(Removal, TakesFromACountingFilterWhatErasingEachKeyInTurnWould) {
  const std::vector<uint64_t> pool = RandomWords(3000, 1);
  for (const uint64_t ceiling : {uint64_t{100}, kDefaultCeiling}) {
    AnyFilter filter =
        Must(AnyFilter::ForRate(1e-3, {FilterKind::kCounting, Xxh3(7), {}, ceiling}));
    ASSERT_EQ(filter.InsertBatch(testing::DrawFrom(pool, 2000, 20000, 2)), absl::OkStatus());
    const std::vector<uint64_t> keys = testing::DrawFrom(pool, 3000, 16000, 3);
    const std::vector<uint8_t> validity(keys.size() / 8, 0xfe);
    const KeyColumn column = KeyColumn::Of(keys).WithValidity(validity.data());
    AnyFilter expected = filter;
    Removal removal(filter.type());
    ASSERT_EQ(removal.AddColumn(column), absl::OkStatus());
    EXPECT_EQ(removal.size(), 14000U);
    EXPECT_EQ(Must(removal.EraseFrom(filter)), Must(expected.EraseColumn(column)));
    EXPECT_TRUE(filter == expected);
  }
}

TEST(Removal, IsUnsafeOnlyIfSoManyDistinctKeysAreAbsentThatALiveOneWouldGo) {
  const std::vector<uint64_t> live = RandomWords(10000, 1);
  for (const FilterKind kind : {FilterKind::kCuckoo, FilterKind::kCounting}) {
    AnyFilter filter = Must(AnyFilter::ForCapacity(10000, 0.01, {kind, {}, {}, 10000}));
    ASSERT_EQ(filter.InsertBatch(live), absl::OkStatus());
    Removal removal(filter.type());
    ASSERT_EQ(removal.AddColumn(KeyColumn::Of(live)), absl::OkStatus());
    ASSERT_EQ(removal.AddColumn(KeyColumn::Of(std::vector<int>(10000, 7))), absl::OkStatus());
    EXPECT_EQ(removal.CheckSafeFor(filter), absl::OkStatus());
    ASSERT_EQ(removal.AddColumn(KeyColumn::Of(RandomWords(1000, 2))), absl::OkStatus());
    EXPECT_TRUE(testing::Fails(removal.CheckSafeFor(filter), absl::StatusCode::kFailedPrecondition,
                               "live keys"));
    AnyFilter other = Must(AnyFilter::ForCapacity(10, 0.01, {kind, Xxh3()}));
    EXPECT_TRUE(testing::Invalid(removal.EraseFrom(other), "another kind or hasher"));
  }
}

}  // namespace
}  // namespace wormhash
