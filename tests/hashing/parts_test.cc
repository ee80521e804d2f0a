// Keys of several parts.

#include <cmath>
#include <cstdint>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/blocked_bloom_filter.h"
#include "wormhash/parallel_inserter.h"
#include "wormhash/tests/simd/targets.h"
#include "wormhash/tests/testing.h"

namespace wormhash::testing {
namespace {

TEST(Parts, AKeyIsItsPartsInOrder) {
  const Xxh64 hash;
  const std::string acme = "acme";
  const int16_t answer = 42;
  EXPECT_EQ(hash(std::tuple("acme", 42)), hash(std::pair(acme, Decimal(4200, 2))));
  EXPECT_EQ(hash(std::tuple("acme", 42)), hash(std::tie(acme, answer)));
  EXPECT_EQ(hash(std::tuple("acme", 42)),
            Must(AnyHasher().Hash(std::forward_as_tuple("acme", 42U))));
  EXPECT_EQ(hash(std::tuple("acme")), hash("acme"));
  EXPECT_EQ(Must(AnyHasher().Hash(std::tuple("acme"))), hash("acme"));
  EXPECT_NE(hash(std::pair("ab", "c")), hash(std::pair("a", "bc")));
  EXPECT_NE(hash(std::pair(1, 2)), hash(std::pair(2, 1)));
  EXPECT_NE(hash(std::pair("a", "")), hash("a"));
  EXPECT_NE(hash(std::pair(0, 0)), hash(std::tuple(0, 0, 0)));
  EXPECT_TRUE(Invalid(AnyHasher(Mixed<Mx3>()).Hash(std::pair(1, "a")), "part 2: the hasher mx3"));
}

// A table of shops and days, in which either column may be null.
struct Table {
  explicit Table(size_t rows)
      : shop_bits(RandomWords(rows / 64 + 1, 1)), day_bits(RandomWords(rows / 64 + 2, 2)) {
    for (size_t row = 0; row < rows; ++row) {
      shops.push_back("shop " + std::to_string(row % 101));
      days.push_back(static_cast<int32_t>(row / 101));
      keys.emplace_back(shops.back(), absl::CivilDay(1970, 1, 1) + days.back());
    }
    dense = {KeyColumn::Of(shops), KeyColumn::OfDates(days)};
    gapped = {dense[0].WithValidity(reinterpret_cast<uint8_t*>(shop_bits.data())),
              dense[1].WithValidity(reinterpret_cast<uint8_t*>(day_bits.data()), 3)};
  }
  bool IsNull(size_t row) const { return gapped[0].IsNull(row) || gapped[1].IsNull(row); }

  std::vector<uint64_t> shop_bits, day_bits;
  std::vector<std::string> shops;
  std::vector<int32_t> days;
  std::vector<std::pair<std::string, absl::CivilDay>> keys;
  std::vector<KeyColumn> dense, gapped;
};

TEST(Parts, ColumnsBatchesAndSingleKeysSetTheSameBits) {
  for (const size_t rows : {3U, 40U, 700U, 9000U}) {
    const Table table(rows);
    const auto empty = Must(BlockedBloomFilter<>::ForCapacity(rows, 1e-9));
    auto singly = empty;
    for (const auto& key : table.keys) singly.Insert(key);
    ForEachTarget([&] {
      auto by_batch = empty;
      by_batch.InsertBatch(table.keys);
      EXPECT_EQ(by_batch.words(), singly.words());
      auto by_slices = empty;
      const KeyColumn whole = KeyColumn::OfParts(table.dense);
      ASSERT_EQ(by_slices.InsertColumn(whole.Slice(0, 2)), absl::OkStatus());
      ASSERT_EQ(by_slices.InsertColumn(whole.Slice(1, rows).Slice(1, rows)), absl::OkStatus());
      EXPECT_EQ(by_slices.words(), singly.words());
      EXPECT_EQ(BatchAnswers(AnyFilter(singly), table.keys), std::vector<bool>(rows, true));
    });
  }
}

TEST(Parts, ANullPartMakesTheKeyNull) {
  for (const size_t rows : {40U, 140'000U}) {
    Table table(rows);
    const KeyColumn keys = KeyColumn::OfParts(table.gapped);
    auto filter = Must(BlockedBloomFilter<>::ForCapacity(rows, 1e-9));
    ASSERT_EQ(InsertOnThreads(filter, keys, 2), absl::OkStatus());
    std::vector<uint32_t> valid, every;
    for (uint32_t row = 0; row < rows; ++row) {
      ASSERT_EQ(keys.IsNull(row), table.IsNull(row));
      ASSERT_EQ(filter.MayContain(table.keys[row]), !table.IsNull(row));
      if (!table.IsNull(row)) valid.push_back(row);
      every.push_back(row);
    }
    filter.InsertBatch(table.keys);
    for (const KeyColumn& column : {keys, keys.WithSelection(every)}) {
      std::vector<uint32_t> passed(rows);
      passed.resize(
          Must(filter.MayContainColumn(column, Answers::Selection(absl::MakeSpan(passed)))));
      EXPECT_EQ(passed, valid);
    }
    // The answers may overwrite the bitmap of a part, as they may that of a plain column.
    const absl::Span<uint8_t> bitmap(reinterpret_cast<uint8_t*>(table.shop_bits.data()), rows / 8);
    EXPECT_EQ(Must(filter.MayContainColumn(keys.WithSelection(every), Answers::Bitmap(bitmap))),
              valid.size());
  }
}

TEST(Parts, PartsThatDoNotFitTogetherAreRefused) {
  const std::vector<int> three = {1, 2, 3};
  const std::vector<uint32_t> offsets = {0, 2, 1, 2};
  const KeyColumn numbers = KeyColumn::Of(three);
  const std::vector<KeyColumn> pair = {numbers, numbers};
  auto filter = Must(AnyFilter::ForCapacity(10, 0.01));
  const auto insert = [&](const std::vector<KeyColumn>& parts) {
    return filter.InsertColumn(KeyColumn::OfParts(parts));
  };
  EXPECT_TRUE(Invalid(insert({}), "at least one part"));
  EXPECT_TRUE(
      Invalid(insert({numbers, numbers.Slice(0, 2)}), "part 2 has 2 rows, and part 1 has 3"));
  EXPECT_TRUE(
      Invalid(insert({numbers, KeyColumn::OfParts(pair)}), "part 2 has parts or a selection"));
  EXPECT_TRUE(Invalid(insert({numbers.WithSelection(offsets), numbers}), "part 1 has parts or a"));
  EXPECT_TRUE(
      Invalid(insert({numbers, KeyColumn::OfStrings("ab", offsets)}), "part 2: row 1 has offsets"));
  EXPECT_EQ(filter.EstimatedKeyCount(), 0);
}

// A pattern gives the two parts of key number `i`. The even keys are inserted, and the odd queried.
using Pattern = std::pair<uint64_t, uint64_t> (*)(uint64_t i);
constexpr Pattern kSmall = [](uint64_t i) { return std::pair(i / 45, i % 45); };
constexpr Pattern kSequential = [](uint64_t i) { return std::pair(i, i + 1); };
constexpr Pattern kRepeated = [](uint64_t i) { return std::pair(i, i); };
constexpr Pattern kSwapped = [](uint64_t i) {
  const uint64_t low = i / 2 % 32, high = 32 + i / 64;
  return i % 2 == 0 ? std::pair(low, high) : std::pair(high, low);
};

// Fills a growing filter under each of many seeds, and counts its false positives. That filter's
// rate is known exactly, so each count should follow Poisson's law. Returns the mean and the
// variance of the counts, as ratios to that law's. `combine` gives the hashes of a column of two
// parts.
template <typename Combine>
std::pair<double, double> SimulateParts(const std::string& hash, Pattern pattern, Combine combine) {
  constexpr size_t kKeys = 1000;
  constexpr uint64_t kSeeds = 200;
  std::vector<uint64_t> first, second;
  for (uint64_t i = 0; i < 2 * kKeys; ++i) {
    const auto [a, b] = pattern(i % kKeys * 2 + i / kKeys);
    first.push_back(a);
    second.push_back(b);
  }
  double found = 0, expected = 0, squares = 0;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    const std::vector<uint64_t> hashes =
        combine(Must(AnyHasher::Named(hash, seed)), KeyColumn::Of(first), KeyColumn::Of(second));
    auto filter = Must(AnyFilter::ForRate(0.02, {FilterKind::kGrowing, {}, {}, /*ceiling=*/kKeys}));
    const KeyColumn keys = KeyColumn::OfHashes(hashes);
    EXPECT_EQ(filter.InsertColumn(keys.Slice(0, kKeys)), absl::OkStatus());
    bool answers[kKeys];
    const auto passed = static_cast<double>(
        Must(filter.MayContainColumn(keys.Slice(kKeys, kKeys), Answers::Bools(answers))));
    const double mean = kKeys * filter.CurrentFpRate();
    found += passed;
    expected += mean;
    squares += (passed - mean) * (passed - mean);
  }
  return {found / expected, squares / expected};
}

std::vector<uint64_t> HashesOf(const AnyHasher& hasher, const KeyColumn& keys) {
  std::vector<uint64_t> hashes(keys.rows());
  EXPECT_EQ(hasher.HashColumn(keys, absl::MakeSpan(hashes)), absl::OkStatus());
  return hashes;
}

TEST(Parts, PatternedPartsHaveTheRateOfRandomKeysUnderEveryHasher) {
  const auto ours = [](const AnyHasher& hasher, const KeyColumn& a, const KeyColumn& b) {
    const KeyColumn parts[] = {a, b};
    return HashesOf(hasher, KeyColumn::OfParts(parts));
  };
  for (const std::string& hash : AnyHasher::Names()) {
    for (const Pattern pattern : {kSmall, kSequential, kSwapped, kRepeated}) {
      const auto [mean, variance] = SimulateParts(hash, pattern, ours);
      EXPECT_NEAR(mean, 1, 0.08) << hash;  // Each limit is about four standard errors.
      EXPECT_LT(variance, 1.45) << hash;
    }
  }
}

TEST(Parts, TheSimulationCatchesSimplerWaysToCombineParts) {
  const auto linear = [](uint64_t factor) {
    return [factor](const AnyHasher& hasher, const KeyColumn& a, const KeyColumn& b) {
      std::vector<uint64_t> hashes = HashesOf(hasher, a);
      const std::vector<uint64_t> last = HashesOf(hasher, b);
      for (size_t i = 0; i < hashes.size(); ++i) hashes[i] = hashes[i] * factor + last[i];
      return hashes;
    };
  };
  EXPECT_GT(SimulateParts("xxh64", kSwapped, linear(1)).first, 10);
  EXPECT_GT(SimulateParts("xxh64", kSmall, linear(31)).second, 1.8);
}

}  // namespace
}  // namespace wormhash::testing
