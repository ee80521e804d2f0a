#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/hashing/spread.h"
#include "wormhash/tests/simd/targets.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::BatchAnswers;
using testing::CountPassing;
using testing::Fails;
using testing::ForEachTarget;
using testing::Invalid;
using testing::Must;
using testing::RandomWords;
using testing::SingleAnswers;

using RibbonOfHashes = RibbonFilter<>;

RibbonOfHashes BuildAndFindAll(const std::vector<uint64_t>& hashes, double rate) {
  RibbonOfHashes filter = Must(RibbonOfHashes::FromHashes(hashes, rate));
  EXPECT_TRUE(std::all_of(hashes.begin(), hashes.end(),
                          [&](uint64_t hash) { return filter.MayContainHash(hash); }))
      << hashes.size() << " keys at " << rate;
  EXPECT_LE(filter.CurrentFpRate(), rate);
  return filter;
}

void ExpectMeasuredRate(const RibbonOfHashes& filter, const std::vector<uint64_t>& absent) {
  const double expected = static_cast<double>(absent.size()) * filter.CurrentFpRate();
  const auto passing = std::count_if(absent.begin(), absent.end(),
                                     [&](uint64_t hash) { return filter.MayContainHash(hash); });
  EXPECT_NEAR(static_cast<double>(passing), expected, 4.5 * std::sqrt(expected) + 1);
}

TEST(Ribbon, EveryCountBuilds) {
  for (size_t count = 0; count < 2300; count += count < 300 ? 1 : 13) {
    const auto filter = BuildAndFindAll(RandomWords(count, count), 0.01);
    ASSERT_EQ(filter.EstimatedKeyCount(), count);
  }
  const auto empty = BuildAndFindAll({}, 0.5);
  EXPECT_EQ(BatchAnswers(empty, RandomWords(99, 1)), std::vector<bool>(99, false));
  EXPECT_EQ(
      CountPassing(Must(RibbonOfHashes::FromBytes(Must(empty.ToBytes()))), RandomWords(99, 1)), 0U);
}

TEST(Ribbon, MeetsAnyRateWithinOnePerCentOfTheBound) {
  const auto absent = RandomWords(200000, 0);
  uint64_t seed = 0;
  for (const double rate : {0.5, 0.3, 0.1, 0.0867, 0.0625, 0.01, 0x1p-8, 1e-3, 1e-6, 0x1p-32}) {
    const auto filter = BuildAndFindAll(RandomWords(100000, ++seed), rate);
    ExpectMeasuredRate(filter, absent);
    EXPECT_GT(filter.CurrentFpRate(), 0.99 * rate);
    const double bits = 8.0 * static_cast<double>(Must(filter.ToBytes()).size()) / 100000;
    EXPECT_TRUE(rate > 0.1 || bits <= 1.01 * std::log2(1 / rate) + 0.1)
        << bits << " bits at " << rate;
    const Shape estimate = Must(ShapeForCapacity(FilterKind::kRibbon, 100000, rate));
    EXPECT_NEAR(static_cast<double>(estimate.bits) / static_cast<double>(filter.bit_count()), 1,
                0.005);
  }
  EXPECT_TRUE(Invalid(RibbonOfHashes::FromHashes({1}, 1e-13), "at most 40 bits"));
}

TEST(Ribbon, TheRateHoldsForStructuredHashesAndBesidePowersOfTwo) {
  const auto expect = [](size_t count, auto hash_of) {
    std::vector<uint64_t> hashes(count + 200000);
    for (size_t i = 0; i < hashes.size(); ++i) hashes[i] = hash_of(i);
    const auto split = hashes.begin() + static_cast<ptrdiff_t>(count);
    ExpectMeasuredRate(BuildAndFindAll({hashes.begin(), split}, 0x1p-6), {split, hashes.end()});
  };
  expect(50000, [](uint64_t i) { return i; });
  expect(50000, [](uint64_t i) { return i << 40; });
  expect(50000, [](uint64_t i) { return support::RandomWord(1, i) >> 16 | uint64_t{5} << 48; });
  // Each key starts at a position in the ribbon's first layer. These key counts make the number of
  // possible positions equal or close to 2^15 + 1 or 2^16 + 1.
  for (const size_t count : {34400U, 34410U, 68800U, 68820U, 68900U})
    expect(count, [](uint64_t i) { return support::RandomWord(2, i); });
}

TEST(Ribbon, HashesThatCrowdOneBucketStillBuild) {
  for (const size_t count : {65U, 1000U, 200000U}) {
    std::vector<uint64_t> hashes(count);
    for (size_t i = 0; i < count; ++i) hashes[i] = i * internal::Inverse(internal::kSpreadFactor);
    ExpectMeasuredRate(BuildAndFindAll(hashes, 0.01), RandomWords(100000, 1));
  }
}

TEST(Ribbon, TheBytesDependOnlyOnTheSetOfKeys) {
  std::vector<uint64_t> keys = RandomWords(700000, 1);
  const RibbonOfHashes expected = Must(RibbonOfHashes::FromKeys(keys, 0.003));
  std::reverse(keys.begin(), keys.end());
  keys.resize(keys.size() + 5000, keys[7]);
  BuildOptions options;
  ForEachTarget([&] {
    ++options.threads;
    EXPECT_EQ(Must(RibbonOfHashes::FromKeys(keys, 0.003, {}, options)), expected);
  });
}

TEST(Ribbon, EveryKernelEqualsPlain) {
  for (const size_t count : {1U, 500U, 40000U}) {
    for (const double rate : {0.4, 0.05, 0x1p-8, 0.003, 1e-3, 1e-5, 0x1p-24, 1e-9, 3e-12}) {
      const std::string bytes =
          "x" + Must(Must(RibbonOfHashes::FromKeys(RandomWords(count, 1), rate)).ToBytes());
      // Flips scattered bits, so that some queries differ from the filter in just one result bit.
      std::string damaged = bytes;
      for (size_t at = 65; count > 1 && at < bytes.size() * 9 / 10; at += 257) damaged[at] ^= 1;
      const auto queries = RandomWords(2 * std::min<size_t>(count, 1500) + 1, 1);
      std::vector<std::vector<bool>> answers;
      ForEachTarget([&] {
        const auto view =
            Must(FilterView<RibbonOfHashes>::FromBytes(std::string_view(damaged).substr(1)));
        answers.push_back(SingleAnswers(view, queries));
        answers.push_back(BatchAnswers(view, queries));
      });
      // The last instruction set is the portable one, whose scalar code is the reference.
      for (const auto& answer : answers)
        ASSERT_EQ(answer, answers.back()) << count << " at " << rate;
    }
  }
}

TEST(Ribbon, BuildsForABudgetAndReportsProgress) {
  const auto keys = RandomWords(100000, 1);
  FilterBuilder<RibbonOfHashes> builder;
  builder.AddBatch(keys);
  BuildOptions options;
  std::vector<double> shares;
  options.progress = [&](double done) {
    shares.push_back(done);
    return true;
  };
  const auto filter = Must(std::move(builder).BuildForMemory(100000, options));
  EXPECT_EQ(filter.bit_count(), 800000U);
  EXPECT_LT(filter.CurrentFpRate(), 0x1p-7 * 0.53);
  EXPECT_EQ(CountPassing(filter, keys), keys.size());
  EXPECT_TRUE(std::is_sorted(shares.begin(), shares.end()) && shares.back() == 1);
  options.progress = [](double /*done*/) { return false; };
  EXPECT_TRUE(absl::IsCancelled(RibbonOfHashes::FromKeys(keys, 0.1, {}, options).status()));
}

TEST(Ribbon, ChangesAreErrorsThatSayWhatToDo) {
  constexpr auto kCannot = absl::StatusCode::kFailedPrecondition;
  AnyFilter filter = Must(RibbonOfHashes::FromHashes({1}, 0.01));
  EXPECT_TRUE(Fails(filter.Insert(1), kCannot, "build it again"));
  EXPECT_TRUE(Fails(filter.UnionWith(Must(RibbonOfHashes::FromHashes({}, 0.1))), kCannot,
                    "keys of all the parts"));
  EXPECT_TRUE(
      Fails(AnyFilter::ForCapacity(9, 0.01, {FilterKind::kRibbon}), kCannot, "all its keys"));
}

}  // namespace
}  // namespace wormhash
