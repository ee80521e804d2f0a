// Tests that a short batch or column equals single calls. Such calls run inline code, so each kind
// of filter and each type of key has code of its own.

#include "wormhash/internal/few_keys.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <random>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/hashing/guarded_page.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::BatchAnswers;
using testing::Invalid;
using testing::Must;
using testing::RandomWords;
using testing::SingleAnswers;

// The tests go a little past the longest batch that counts as few.
constexpr size_t kLongest = internal::kMostFew + 2;

// Returns `count` keys, of which some are repeats. Signed keys may be negative.
template <typename Key>
std::vector<Key> SomeKeys(size_t count, std::mt19937_64& random) {
  std::vector<Key> keys;
  for (size_t i = 0; i < count; ++i) {
    if (i > 0 && random() % 4 == 0) {
      keys.push_back(Key(keys[random() % i]));
    } else if constexpr (std::is_same_v<Key, std::string>) {
      keys.push_back(std::to_string(random()).substr(0, random() % 20) +
                     std::string(random() % 30, '.'));
    } else {
      keys.push_back(static_cast<Key>(static_cast<int32_t>(random())));
    }
  }
  return keys;
}

// Calls ask(column, answers) with answers of a random form, and returns them as bools. Checks the
// count that `ask` returns, and that no bit outside the column's changes.
template <typename Ask>
std::vector<bool> ColumnAnswers(const KeyColumn& column, std::mt19937_64& random, Ask ask) {
  const size_t rows = column.rows();
  std::vector<bool> answers(rows);
  size_t found = 0;
  if (const uint64_t form = random() % 3; form == 0) {
    const auto bools = std::make_unique<bool[]>(rows);
    found = Must(ask(column, Answers::Bools({bools.get(), rows})));
    answers.assign(bools.get(), bools.get() + rows);
  } else if (form == 1) {
    const size_t first = random() % 19;
    const bool others = random() % 2 == 0;
    std::vector<uint8_t> bitmap((first + rows + 7) / 8, others ? 0xff : 0);
    found = Must(ask(column, Answers::Bitmap(absl::MakeSpan(bitmap), first)));
    for (size_t bit = 0; bit < 8 * bitmap.size(); ++bit) {
      const bool is_set = (bitmap[bit / 8] >> bit % 8 & 1) != 0;
      if (bit - first < rows) answers[bit - first] = is_set;
      EXPECT_TRUE(bit - first < rows || is_set == others);
    }
  } else {
    std::vector<uint32_t> passed(rows);
    found = Must(ask(column, Answers::Selection(absl::MakeSpan(passed))));
    for (size_t i = 0; i < found; ++i) answers.at(passed[i]) = true;
  }
  EXPECT_EQ(found, static_cast<size_t>(std::count(answers.begin(), answers.end(), true)));
  return answers;
}

// A column's nulls, or its lack of them.
struct Nulls {
  Nulls(size_t rows, std::mt19937_64& random) : offset(random() % 19) {
    if (random() % 2 == 0) bitmap.resize((offset + rows + 7) / 8);
    for (uint8_t& byte : bitmap) byte = static_cast<uint8_t>(random() | random() >> 8);
  }
  KeyColumn On(const KeyColumn& column) const {
    return bitmap.empty() ? column : column.WithValidity(bitmap.data(), offset);
  }

  size_t offset;
  std::vector<uint8_t> bitmap;
};

template <typename Filter, typename Key>
void ExpectQueriesEqualSingleOnes(const Filter& filter, const std::vector<Key>& keys,
                                  std::mt19937_64& random) {
  std::vector<bool> expected = SingleAnswers(filter, keys);
  ASSERT_EQ(BatchAnswers(filter, keys), expected);
  const Nulls nulls(keys.size(), random);
  const KeyColumn column = nulls.On(KeyColumn::Of(keys));
  for (size_t row = 0; row < keys.size(); ++row)
    expected[row] = expected[row] && !column.IsNull(row);
  const auto ask = [&](const KeyColumn& asked, Answers answers) {
    return filter.MayContainColumn(asked, answers);
  };
  ASSERT_EQ(ColumnAnswers(column, random, ask), expected);
}

// Checks every call that a Bloom filter has, at every short length, on keys of one type.
template <typename Key, typename Filter>
void CheckBloomFilter(Filter batched) {
  Filter single = batched;
  std::mt19937_64 random(1);
  for (size_t length = 0; length <= kLongest; ++length) {
    SCOPED_TRACE(::testing::Message() << length << " keys of " << sizeof(Key) << " bytes");
    std::vector<Key> keys = SomeKeys<Key>(length, random);
    batched.InsertBatch(keys);
    for (const Key& key : keys) single.Insert(key);

    for (const bool if_new : {false, true}) {
      const std::vector<Key> fresh = SomeKeys<Key>(length, random);
      std::copy_n(fresh.begin(), length / 2, keys.begin());
      ASSERT_NO_FATAL_FAILURE(ExpectQueriesEqualSingleOnes(batched, keys, random));
      const Nulls nulls(length, random);
      const KeyColumn column = nulls.On(KeyColumn::Of(keys));
      std::vector<bool> are_new(length);
      for (size_t row = 0; row < length; ++row)
        are_new[row] = !column.IsNull(row) && single.InsertIfNew(keys[row]);
      const auto ask = [&](const KeyColumn& asked, Answers answers) {
        return batched.InsertColumnIfNew(asked, answers);
      };
      ASSERT_TRUE(if_new ? ColumnAnswers(column, random, ask) == are_new
                         : batched.InsertColumn(column).ok());
    }
  }
  EXPECT_EQ(batched, single);
}

template <typename Filter>
void CheckNumbersAndStrings(const Filter& filter) {
  CheckBloomFilter<uint64_t>(filter);
  CheckBloomFilter<int32_t>(filter);
  CheckBloomFilter<std::string>(filter);
}

// The loops differ for a filter that is large, and for one with an unusual number of probes.
constexpr uint64_t kSmallBits = 1 << 16;
constexpr uint64_t kLargeBits = 1 << 25;

TEST(FewKeys, StandardFilter) {
  CheckNumbersAndStrings(Must(BloomFilter<>::WithShape(kSmallBits, 7, Xxh64(5))));
  CheckNumbersAndStrings(Must(BloomFilter<>::WithShape(2 * kLargeBits, 13)));
}

TEST(FewKeys, BlockedFilter) {
  CheckNumbersAndStrings(Must(BlockedBloomFilter<Xxh3>::WithShape(kSmallBits, 7)));
  CheckNumbersAndStrings(Must(BlockedBloomFilter<Xxh3>::WithShape(kSmallBits, 11)));
  CheckNumbersAndStrings(Must(BlockedBloomFilter<Xxh3>::WithShape(kLargeBits, 7)));
}

TEST(FewKeys, SectorizedFilter) {
  for (const int probes : {4, 8, 16}) {
    CheckNumbersAndStrings(Must(SectorizedBloomFilter<>::WithShape(kSmallBits, probes)));
    CheckNumbersAndStrings(Must(SectorizedBloomFilter<>::WithShape(kLargeBits, probes)));
  }
}

TEST(FewKeys, RarerTypesOfKey) {
  const auto filter = Must(SectorizedBloomFilter<Mixed<Moremur>>::WithShape(kSmallBits, 8));
  CheckBloomFilter<uint32_t>(filter);
  CheckBloomFilter<int8_t>(filter);
  CheckBloomFilter<float>(filter);
}

TEST(FewKeys, ParquetFilterHashesTheColumnsPhysicalType) {
  CheckBloomFilter<int64_t>(Must(SplitBlockFilter<int64_t>::WithShape(kSmallBits)));
  CheckBloomFilter<int64_t>(Must(SplitBlockFilter<int64_t>::WithShape(kLargeBits)));
  CheckBloomFilter<int32_t>(Must(SplitBlockFilter<int32_t>::WithShape(kSmallBits)));
  CheckBloomFilter<std::string>(Must(SplitBlockFilter<>::WithShape(kSmallBits)));
}

TEST(FewKeys, ParquetFilterFindsEveryEncodingOfZeroAndNan) {
  auto filter = Must(SplitBlockFilter<double>::WithShape(kSmallBits));
  filter.InsertBatch(std::vector<double>{-0.0, std::nan("")});
  const std::vector<double> keys = {0.0, -std::nan(""), 1.5};
  EXPECT_EQ(BatchAnswers(filter, keys), (std::vector<bool>{true, true, false}));
  std::mt19937_64 random(1);
  ExpectQueriesEqualSingleOnes(filter, keys, random);
}

template <typename Filter>
void CheckQueries(const Filter& filter, const std::vector<uint64_t>& present) {
  std::mt19937_64 random(1);
  for (size_t length = 0; length <= kLongest; ++length) {
    SCOPED_TRACE(::testing::Message() << length << " keys");
    std::vector<uint64_t> keys = RandomWords(length, random());
    for (uint64_t& key : keys) key = random() % 2 == 0 ? key : present[random() % present.size()];
    ASSERT_NO_FATAL_FAILURE(ExpectQueriesEqualSingleOnes(filter, keys, random));
  }
}

TEST(FewKeys, QueriesOfTheOtherKindsAndOfViews) {
  const std::vector<uint64_t> keys = RandomWords(500, 1);
  for (const double rate : {0.01, 1e-7}) {
    const auto cuckoo = testing::FilterOf<CuckooFilter<>>(keys, 600, rate);
    CheckQueries(cuckoo, keys);
    const std::string bytes = Must(cuckoo.ToBytes());
    CheckQueries(Must(FilterView<CuckooFilter<>>::FromBytes(bytes)), keys);
    CheckQueries(AnyFilter(cuckoo), keys);
  }
  CheckQueries(testing::FilterOf<RibbonFilter<>>(keys, 600, 0.01), keys);
  CheckQueries(testing::FilterOf<GrowingFilter<>>(keys, 600, 0.01), keys);
}

TEST(FewKeys, ConcurrentFilterSetsThePlainFiltersBits) {
  auto plain = Must(SectorizedBloomFilter<>::WithShape(kSmallBits, 8));
  ConcurrentFilter shared(plain);
  for (size_t length = 0; length <= kLongest; ++length) {
    const std::vector<uint64_t> keys = RandomWords(length, length);
    for (const uint64_t key : keys) plain.Insert(key);
    if (length % 2 == 0) shared.InsertBatch(keys);
    ASSERT_TRUE(length % 2 == 0 || shared.InsertColumn(KeyColumn::Of(keys)).ok());
  }
  CheckQueries(shared, RandomWords(kLongest, kLongest));
  EXPECT_EQ(std::move(shared).Release(), plain);
}

TEST(FewKeys, HashesAndStringsInEveryLayout) {
  const std::string text = "applepearplumfig";
  const std::vector<int32_t> narrow = {0, 4, 8, 12, 16};
  const std::vector<uint64_t> wide(narrow.begin(), narrow.end());
  const std::vector<std::string_view> views = {"appl", "epea", "rplu", "mfig"};
  const auto empty = Must(BloomFilter<>::WithShape(kSmallBits, 7));
  auto expected = empty;
  std::vector<uint64_t> hashes;
  for (const std::string_view key : views) {
    expected.Insert(key);
    hashes.push_back(empty.hasher()(key));
  }
  bool answers[4];
  for (const KeyColumn& column :
       {KeyColumn::OfStrings(text, narrow), KeyColumn::OfStrings(text, wide), KeyColumn::Of(views),
        KeyColumn::OfFixedWidth(text.data(), 4, 4), KeyColumn::OfHashes(hashes)}) {
    auto filter = empty;
    EXPECT_EQ(Must(filter.MayContainColumn(column, Answers::Bools(answers))), 0U);
    ASSERT_EQ(filter.InsertColumn(column), absl::OkStatus());
    EXPECT_EQ(filter, expected);
    EXPECT_EQ(Must(filter.MayContainColumn(column, Answers::Bools(answers))), 4U);
  }
  auto filter = empty;
  filter.InsertHashBatch(absl::MakeSpan(hashes).first(3));
  ASSERT_EQ(filter.MayContainHashBatch(hashes, answers), absl::OkStatus());
  EXPECT_TRUE(answers[0] && answers[1] && answers[2] && !answers[3]);
}

// An engine may leave a dangling pointer in a null row.
TEST(FewKeys, TheBytesOfANullRowAreNotRead) {
  const testing::GuardedPage page;
  ASSERT_NE(page.data(), nullptr);
  const std::vector<std::string_view> views = {"apple", {page.data() + page.size(), 9}, "pear"};
  const uint8_t validity = 0b101;
  const KeyColumn column = KeyColumn::Of(views).WithValidity(&validity);
  auto filter = Must(BloomFilter<>::WithShape(kSmallBits, 7));
  bool answers[3];
  EXPECT_EQ(Must(filter.InsertColumnIfNew(column, Answers::Bools(answers))), 2U);
  EXPECT_EQ(filter.InsertColumn(column), absl::OkStatus());
  EXPECT_EQ(Must(filter.MayContainColumn(column, Answers::Bools(answers))), 2U);
}

TEST(FewKeys, TheAnswersMayReplaceTheValidity) {
  auto filter = Must(BloomFilter<>::WithShape(kSmallBits, 7));
  const std::vector<uint64_t> keys = {1, 2, 3, 4};
  filter.InsertBatch(std::vector<uint64_t>{1, 2, 4});
  uint8_t bits = 0b11111010;  // Bit 1 is row 0, so only the key 2 is null.
  const KeyColumn column = KeyColumn::Of(keys).WithValidity(&bits, 1);
  EXPECT_EQ(Must(filter.MayContainColumn(column, Answers::Bitmap({&bits, 1}, 2))), 2U);
  EXPECT_EQ(bits, 0b11100110);
}

TEST(FewKeys, BadArgumentsChangeNothingAndPassEveryKey) {
  auto filter = Must(BloomFilter<>::WithShape(kSmallBits, 7));
  const auto empty = filter;
  const std::vector<uint32_t> offsets = {0, 2, 9};
  const KeyColumn bad = KeyColumn::OfStrings(std::string_view("apple"), offsets);
  bool answers[2] = {};
  EXPECT_TRUE(Invalid(filter.InsertColumn(bad), "offset"));
  EXPECT_TRUE(Invalid(filter.InsertColumnIfNew(bad, Answers::Bools(answers)), "offset"));
  EXPECT_TRUE(std::exchange(answers[0], false) && std::exchange(answers[1], false));
  EXPECT_TRUE(Invalid(filter.MayContainColumn(bad, Answers::Bools(answers)), "offset"));
  EXPECT_TRUE(answers[0] && answers[1]);
  const KeyColumn three = KeyColumn::Of(offsets);
  EXPECT_TRUE(Invalid(filter.InsertColumnIfNew(three, Answers::Bools(answers)), "room for only 2"));
  EXPECT_EQ(filter, empty);

  const auto taken = std::move(filter);
  // NOLINTBEGIN(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
  filter.InsertBatch(offsets);
  EXPECT_EQ(BatchAnswers(filter, RandomWords(3, 1)), std::vector<bool>(3, true));
  EXPECT_TRUE(testing::Fails(filter.InsertColumn(three), absl::StatusCode::kFailedPrecondition,
                             "moved from"));
  // NOLINTEND(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
}

TEST(FewKeys, AColumnWithNoSelectedRowSucceedsOnAKindThatLacksTheCall) {
  const std::vector<uint64_t> keys = {1, 2, 3};
  const KeyColumn no_rows = KeyColumn::Of(absl::MakeConstSpan(keys).first(0));
  const KeyColumn unselected = KeyColumn::Of(keys).WithSelection({});
  AnyFilter cuckoo(Must(CuckooFilter<>::ForCapacity(10, 0.01)));
  AnyFilter ribbon(Must(RibbonFilter<>::FromKeys(keys, 0.01)));
  for (AnyFilter* filter : {&cuckoo, &ribbon}) {
    bool answers[3] = {true, true, true};
    EXPECT_EQ(Must(filter->InsertColumnIfNew(no_rows, Answers::Bools(answers))), 0U);
    EXPECT_EQ(Must(filter->InsertColumnIfNew(unselected, Answers::Bools(answers))), 0U);
    EXPECT_FALSE(answers[0] || answers[1] || answers[2]);
    EXPECT_EQ(filter->InsertColumn(unselected), absl::OkStatus());
    EXPECT_FALSE(filter->InsertColumnIfNew(KeyColumn::Of(keys), Answers::Bools(answers)).ok());
  }
}

}  // namespace
}  // namespace wormhash
