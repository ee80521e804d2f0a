#include "wormhash/spelling.h"

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Must;
using testing::RandomWords;

template <typename Keys>
AnyFilter FilterOfKeys(const Keys& keys, double fp_rate, const FilterType& type = {}) {
  FilterBuilder<AnyFilter> builder(type);
  builder.AddBatch(keys);
  return Must(std::move(builder).Build(fp_rate));
}

template <typename Keys>
std::optional<OtherSpelling> Ask(SpellingWatch& watch, const Keys& keys) {
  const KeyColumn column = KeyColumn::Of(keys);
  return watch.Count(column) ? watch.Check(column) : std::nullopt;
}

// Builds a filter of the keys `held`, and passes the keys `asked` to its SpellingWatch. Returns ""
// if the watch reports nothing. A result like "text as integers" means that the keys were asked as
// text, but are in the filter as integers.
template <typename Held, typename Asked>
std::string Verdict(const Held& held, const Asked& asked, const FilterType& type = {}) {
  SpellingWatch watch(FilterOfKeys(held, 0.01, type));
  const std::optional<OtherSpelling> other = Ask(watch, asked);
  EXPECT_FALSE(other && Ask(watch, asked));
  return other ? std::string(other->given) + " as " + other->found : "";
}

std::vector<std::string> DigitsOf(const std::vector<uint64_t>& numbers) {
  std::vector<std::string> digits;
  digits.reserve(numbers.size());
  for (const uint64_t number : numbers) digits.push_back(std::to_string(number));
  return digits;
}

TEST(SpellingWatch, TellsEachSpellingFromAFewKeys) {
  using Texts = std::vector<std::string>;
  const std::vector<int> integers = {1, -2, 3};
  const std::vector<double> floats = {1, -2, 3};
  const Texts digits = {"1", "-2", "3"};
  EXPECT_EQ(Verdict(integers, digits), "text as integers");
  EXPECT_EQ(Verdict(floats, digits), "text as floats");
  EXPECT_EQ(Verdict(digits, integers), "integers as text");
  EXPECT_EQ(Verdict(Texts{"1.0", "2.0", "3.0", "4.0", "5.0"}, std::vector{1, 2, 3, 4, 5}),
            "integers as text that ends in .0");
  EXPECT_EQ(Verdict(floats, integers), "integers as floats");
  EXPECT_EQ(Verdict(integers, floats), "floats as integers");
  EXPECT_EQ(Verdict(Texts{"0.1", "2.5", "3"}, std::vector<float>{0.1F, 2.5, 3}), "floats as text");
  EXPECT_EQ(Verdict(floats, integers, {FilterKind::kBlocked, Mixed<Mx3>()}), "integers as floats");

  const Texts bytes = {std::string(16, '\x11'), std::string(16, '\xab'), std::string(16, '\0')};
  const Texts uuids = {"11111111-1111-1111-1111-111111111111",
                       "abababab-abab-abab-abab-abababababab",
                       "00000000-0000-0000-0000-000000000000"};
  Texts digests;
  Texts hex;
  for (char byte = 0; byte < 6; ++byte)
    hex.push_back(absl::BytesToHexString(digests.emplace_back(20, byte)));
  EXPECT_EQ(Verdict(bytes, uuids), "text as the 16 bytes of UUIDs");
  EXPECT_EQ(Verdict(uuids, bytes), "bytes as the text of UUIDs");
  EXPECT_EQ(Verdict(digests, hex), "text as the bytes that their hex digits spell");
  EXPECT_EQ(Verdict(hex, digests), "bytes as hex digits");

  EXPECT_EQ(Verdict(integers, integers), "");
  EXPECT_EQ(Verdict(integers, Texts{"1", "1", "1"}), "");
  EXPECT_EQ(Verdict(integers, digits, {FilterKind::kBlocked, {}, {KeyForm::kInt64}}), "");
}

TEST(SpellingWatch, TellsOfASmallOverlapInEveryKind) {
  const std::vector<uint64_t> numbers = RandomWords(50000, 1);
  const std::vector<uint64_t> tenth(numbers.end() - 5000, numbers.end());
  for (const FilterKind kind : FilterKinds()) {
    if (HasTrait(kind, Trait::kHasParquetForm)) continue;
    EXPECT_EQ(Verdict(tenth, DigitsOf(numbers), {kind}), "text as integers") << KindName(kind);
  }
}

TEST(SpellingWatch, KeysOneAtATimeAndLateInAStreamAreSampledToo) {
  const std::vector<uint64_t> numbers = RandomWords(60000, 1);
  SpellingWatch watch(FilterOfKeys(DigitsOf(numbers), 1e-4));
  for (const uint64_t absent : RandomWords(1000, 2)) ASSERT_FALSE(Ask(watch, std::vector{absent}));
  int told = 0;
  for (const uint64_t number : numbers) told += Ask(watch, std::vector{number}) ? 1 : 0;
  EXPECT_EQ(told, 1);
}

TEST(SpellingWatch, KeysThatFollowManyWhichAreAbsentInEverySpellingAreTold) {
  for (const size_t absent : {200U, 5000U, 50000U}) {
    const std::vector<uint64_t> numbers = RandomWords(absent / 5 + 1000, 1);
    SpellingWatch watch(FilterOfKeys(numbers, 0.01));
    EXPECT_FALSE(Ask(watch, DigitsOf(RandomWords(absent, 2))));
    EXPECT_TRUE(Ask(watch, DigitsOf(numbers))) << absent;
  }
}

TEST(SpellingWatch, HonestQueriesAreNotToldAtAnyRateOrWithRepeats) {
  uint64_t seed = 0;
  for (const double rate : {0.3, 0.05, 0.01, 1e-3}) {
    for (const size_t held : {3U, 100U, 3000U}) {
      const AnyFilter filter = FilterOfKeys(DigitsOf(RandomWords(held, ++seed)), rate);
      for (int run = 0; run < 40; ++run) {
        SpellingWatch watch(filter);
        const std::vector<uint64_t> few = RandomWords(run % 2 == 0 ? 20 : 200, ++seed);
        for (int repeat = 0; repeat < 4; ++repeat)
          ASSERT_FALSE(Ask(watch, few) || Ask(watch, DigitsOf(few))) << rate << " " << seed;
      }
    }
  }
}

TEST(SpellingWatch, FindsDecimalsThatWereInsertedAsTextOrAsFloats) {
  const std::vector<Decimal> prices = {{150, 2}, {-5, 2}, {1200, 2}};
  const auto found_in = [&](const auto& keys) {
    AnyFilter filter = Must(AnyFilter::ForCapacity(3, 1e-6));
    EXPECT_EQ(filter.InsertBatch(keys), absl::OkStatus());
    SpellingWatch watch(filter);
    EXPECT_TRUE(watch.Count(KeyColumn::Of(prices)));
    return std::string(watch.Check(KeyColumn::Of(prices)).value_or(OtherSpelling()).found);
  };
  EXPECT_EQ(found_in(std::vector<std::string>{"1.50", "-0.05", "12.00"}), "text");
  EXPECT_EQ(found_in(std::vector{1.5, -0.05, 12.0}), "floats");
}

}  // namespace
}  // namespace wormhash
