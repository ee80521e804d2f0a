// Inserts and erases that take a count with each key.

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash::testing {
namespace {

TEST(Weights, ACountIsThatManySingleInsertsOrErases) {
  auto weighted = Must(CountingFilter<>::ForRate(1e-9));
  auto plain = weighted;
  const std::vector<uint64_t> words = RandomWords(6000, 1);
  for (size_t round = 0; round < 6; ++round) {
    std::vector<uint64_t> keys, counts;
    for (size_t i = 0; i < 1000; ++i) {
      keys.push_back(words[1000 * round + i] % 700);
      counts.push_back((words[1000 * round + i] >> 32) % 7);
    }
    const auto* const validity = reinterpret_cast<const uint8_t*>(words.data());
    const KeyColumn column = KeyColumn::Of(keys).WithValidity(round < 2 ? nullptr : validity);
    uint64_t found = 0;
    for (size_t row = 0; row < keys.size(); ++row) {
      for (uint64_t i = 0; i < counts[row] && !column.IsNull(row); ++i) {
        if (round % 2 == 0) plain.Insert(keys[row]).IgnoreError();
        if (round % 2 != 0) found += uint64_t{Must(plain.Erase(keys[row]))};
      }
    }
    if (round % 2 == 0) {
      ASSERT_EQ(weighted.InsertColumn(column, counts), absl::OkStatus());
    } else {
      ASSERT_EQ(Must(weighted.EraseColumn(column, counts)), found);
    }
    ASSERT_EQ(Must(weighted.ToBytes()), Must(plain.ToBytes()));
  }
}

TEST(Weights, OneKeyTakesAnyCount) {
  auto counts = Must(CountingFilter<>::ForRate(1e-9));
  EXPECT_TRUE(counts.Insert("pear", 0).ok() && counts.Insert(std::pair(1, 2), 4'000'000'000).ok());
  EXPECT_FALSE(counts.MayContain("pear"));
  EXPECT_EQ(counts.key_form().parts(), 2U);
  EXPECT_EQ(Must(counts.Erase(std::pair(1, 2), 3'999'999'998)), 3'999'999'998U);
  AnyFilter any = counts;
  EXPECT_EQ(Must(any.Erase(std::pair(1, 2), 5)), 2U);
  EXPECT_EQ(any.EstimatedKeyCount(), 0);

  ASSERT_EQ(any.Insert("apple", kMaxCount), absl::OkStatus());
  EXPECT_EQ(Must(any.Erase("apple", 5)), 5U);
  EXPECT_EQ(Must(any.Count("apple")), kMaxCount);
}

TEST(Weights, AnOverflowChangesNothing) {
  auto first = Must(CountingFilter<>::ForRate(1e-9));
  EXPECT_TRUE(first.Insert("b", kMaxCount - 11).ok() && first.Insert("b").ok());
  auto united = Must(CountingFilter<>::ForRate(1e-9));
  ASSERT_EQ(united.UnionWith(first), absl::OkStatus());
  const std::vector<std::string> keys = {"a", "b", "c", "b"};
  for (auto counts : {first, united, Must(CountingFilter<>::FromBytes(Must(first.ToBytes())))}) {
    EXPECT_TRUE(Invalid(counts.Insert("b", 11), "would pass the largest count"));
    EXPECT_TRUE(Invalid(counts.Insert("a", UINT64_MAX), "would pass the largest count"));
    EXPECT_TRUE(Invalid(counts.InsertColumn(KeyColumn::Of(keys), {1, 6, 0, 5}), "row 3: adding 5"));
    EXPECT_EQ(counts, first);
    EXPECT_EQ(counts.InsertColumn(KeyColumn::Of(keys), {kMaxCount, 6, 9, 4}), absl::OkStatus());
    EXPECT_EQ(counts.Count("b"), kMaxCount);
  }
}

TEST(Weights, NeedACountingFilterAndACountForEachRow) {
  const std::vector<int> keys = {1, 2};
  auto counts = Must(CountingFilter<>::ForRate(0.01));
  EXPECT_TRUE(Invalid(counts.InsertColumn(KeyColumn::Of(keys), {1}), "2 keys but 1 counts"));
  EXPECT_TRUE(Invalid(counts.EraseColumn(KeyColumn::Of(keys), {1, 2, 3}), "2 keys but 3 counts"));
  for (const FilterKind kind : {FilterKind::kCuckoo, FilterKind::kExpiring}) {
    AnyFilter other = Must(AnyFilter::ForCapacity(9, 0.01, {kind}));
    EXPECT_EQ(other.Insert(1, 5), CheckTrait(kind, Trait::kCounts));
    EXPECT_EQ(other.Erase(1, 5).status(), CheckTrait(kind, Trait::kCounts));
  }
  EXPECT_FALSE(
      Must(AnyFilter::ForCapacity(9, 0.01)).InsertColumn(KeyColumn::Of(keys), {1, 2}).ok());
}

TEST(Weights, ARemovalTakesThemToo) {
  AnyFilter counts = Must(AnyFilter::ForRate(1e-9, {FilterKind::kCounting}));
  const std::vector<int> keys = {1, 2, 1};
  ASSERT_EQ(counts.InsertColumn(KeyColumn::Of(keys), {4'000'000'000, 2, 7}), absl::OkStatus());
  Removal removal(counts.type());
  ASSERT_EQ(removal.AddColumnWithCounts(KeyColumn::Of(keys), {4'000'000'000, 3, 1}),
            absl::OkStatus());
  EXPECT_EQ(removal.size(), 4'000'000'004U);
  EXPECT_EQ(Must(removal.EraseFrom(counts)), 4'000'000'003U);
  EXPECT_EQ(Must(counts.Count(1)), 6U);
}

}  // namespace
}  // namespace wormhash::testing
