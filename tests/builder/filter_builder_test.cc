#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/hashing/spread.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::CountPassing;
using testing::Invalid;
using testing::Must;
using testing::RandomWords;

template <typename Filter>
void ExpectBuildsWhatCapacityWould(const std::vector<uint64_t>& hashes) {
  FilterBuilder<Filter> builder;
  // Adds every hash more than once, to check that duplicates do not enlarge the filter.
  for (size_t i = 0; i < hashes.size(); i += 1000) {
    builder.AddHashBatch(absl::MakeConstSpan(hashes).subspan(i, 1000));
    builder.AddHashBatch(absl::MakeConstSpan(hashes).subspan(i / 2, 1000));
  }
  for (const uint64_t hash : hashes) builder.AddHash(hash);
  Filter expected = Must(Filter::ForCapacity(hashes.size(), 0.01));
  ASSERT_EQ(expected.InsertColumn(KeyColumn::OfHashes(hashes)), absl::OkStatus());
  EXPECT_EQ(Must(std::move(builder).Build(0.01)), expected) << hashes.size();
}

TEST(FilterBuilder, SizesForTheDistinctKeys) {
  for (const size_t count : {0U, 1U, 30U, 20000U, 70000U, 900000U}) {
    ExpectBuildsWhatCapacityWould<BloomFilter<>>(RandomWords(count, count));
    ExpectBuildsWhatCapacityWould<CuckooFilter<>>(RandomWords(count, count));
  }
}

TEST(FilterBuilder, CountsHashesThatCrowdOneGroup) {
  std::vector<uint64_t> hashes(100000);
  for (size_t i = 0; i < hashes.size(); ++i)
    hashes[i] = (i * 7919 % hashes.size()) * internal::Inverse(internal::kSpreadFactor);
  ExpectBuildsWhatCapacityWould<BloomFilter<>>(hashes);
}

TEST(FilterBuilder, TakesKeysInEveryFormAndAnyHasher) {
  FilterBuilder<BlockedBloomFilter<Xxh3>> typed(Xxh3(7));
  FilterBuilder<AnyFilter> any({FilterKind::kBlocked, Xxh3(7)});
  const std::vector<std::string> keys = {"a", "b", "a"};
  typed.Add(1);
  typed.AddBatch(keys);
  any.Add(1);
  ASSERT_EQ(any.AddColumn(KeyColumn::Of(keys)), absl::OkStatus());
  const auto built = Must(std::move(typed).BuildForMemory(200));
  EXPECT_EQ(built.shape(), Must(ShapeForMemory(FilterKind::kBlocked, 3, 200)));
  EXPECT_TRUE(built.MayContain(1) && built.MayContain("b"));
  EXPECT_EQ(Must(std::move(any).BuildForMemory(200)), built);

  FilterBuilder<BloomFilter<Rehashed<std::hash<std::string>>>> custom;
  custom.AddBatch(keys);
  EXPECT_EQ(CountPassing(Must(std::move(custom).Build(0.01)), keys), 3U);
}

TEST(FilterBuilder, AGrowingFilterHasItsRateAndATrueCeiling) {
  const FilterType type{FilterKind::kGrowing, {}, {}, /*ceiling=*/1000};
  const std::vector<uint64_t> keys = RandomWords(100000, 1);
  FilterBuilder<AnyFilter> for_rate(type);
  for_rate.AddBatch(keys);
  AnyFilter expected = Must(AnyFilter::ForCapacity(keys.size(), 0.01, type));
  ASSERT_EQ(expected.InsertBatch(keys), absl::OkStatus());
  EXPECT_LE(expected.CurrentFpRate(), 0.01);
  EXPECT_EQ(Must(std::move(for_rate).Build(0.01)), expected);

  FilterBuilder<GrowingFilter<>> for_memory;
  for_memory.AddBatch(keys);
  EXPECT_EQ(Must(std::move(for_memory).BuildForMemory(200000)).ceiling(), keys.size());
  EXPECT_EQ(Must(AnyFilter::ForMemory(5000, 9000, {FilterKind::kGrowing})).type().ceiling, 5000U);
}

TEST(FilterBuilder, ACuckooFilterHoldsBothOfTwoKeysWithOneHash) {
  // The first two keys have the same XXH64 hash. Their last 8 bytes were chosen to cancel the
  // difference that their first 8 bytes make to XXH64's state.
  const std::vector<std::string> keys = {"these-two-keys-1", "b00731193pNdd1a7",
                                         "these-two-keys-1"};
  ASSERT_EQ(Xxh64()(keys[0]), Xxh64()(keys[1]));
  FilterBuilder<CuckooFilter<>> singly;
  FilterBuilder<CuckooFilter<>> batched;
  for (const std::string& key : keys) singly.Add(key);
  batched.AddHash(Xxh64()(keys[0]));
  batched.AddBatch(keys);
  for (auto* builder : {&singly, &batched}) {
    CuckooFilter<> filter = Must(std::move(*builder).Build(1e-6));
    EXPECT_TRUE(filter.Erase(keys[0]) && filter.MayContain(keys[1]));
    EXPECT_TRUE(filter.Erase(keys[1]) && !filter.MayContain(keys[1]));
  }
  DistinctKeys distinct{Xxh64()};
  ASSERT_EQ(distinct.AddColumn(KeyColumn::Of(keys)), absl::OkStatus());
  EXPECT_EQ(distinct.hashes().size(), 2U);
}

TEST(FilterBuilder, AKeyThatWasNotTakenFailsTheBuild) {
  FilterBuilder<AnyFilter> builder({FilterKind::kBlocked, Mixed<Mx3>()});
  builder.Add("text");
  EXPECT_TRUE(Invalid(std::move(builder).Build(0.01), "cannot take strings"));
  EXPECT_TRUE(Invalid(FilterBuilder<BloomFilter<>>().Build(2), "below 1"));
}

}  // namespace
}  // namespace wormhash
