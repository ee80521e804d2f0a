#include <numeric>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/simd/targets.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::CountPassing;
using testing::ForEachTarget;
using testing::Invalid;
using testing::Must;
using testing::RandomWords;
using testing::SingleAnswers;

// A fixture with a random validity bitmap and selection vector. It checks that a filter treats a
// column in the same way as the column's individual keys.
class Columns : public ::testing::Test {
 protected:
  static constexpr size_t kRows = 2500;
  static constexpr size_t kOffset = 13;

  Columns() : validity_((kRows + kOffset + 7) / 8) {
    const auto random = RandomWords(kRows, 1);
    for (size_t row = 0; row < kRows; ++row) {
      valid_.push_back(random[row] % 4 != 0);
      if (valid_[row])
        validity_[(row + kOffset) / 8] |= static_cast<uint8_t>(1 << ((row + kOffset) % 8));
      if (random[row] % 3 != 0) selection_.push_back(static_cast<uint32_t>(row));
    }
  }

  template <typename Filter, typename Key>
  void ExpectSameAsKeys(const KeyColumn& column, const std::vector<Key>& keys) {
    Filter expected = Must(Filter::ForCapacity(kRows, 0.01));
    Filter filter = expected;
    const KeyColumn nullable = column.WithValidity(validity_.data(), kOffset);
    for (const uint32_t row : selection_) {
      if (valid_[row]) expected.Insert(Key(keys[row]));
    }
    ASSERT_EQ(filter.InsertColumn(nullable.WithSelection(selection_)), absl::OkStatus());
    ASSERT_EQ(filter, expected);

    bool bools[kRows];
    ASSERT_EQ(Must(filter.MayContainColumn(column, Answers::Bools(bools))),
              CountPassing(filter, keys));
    ASSERT_EQ(std::vector<bool>(bools, bools + kRows), SingleAnswers(filter, keys));

    std::vector<uint8_t> bitmap(kRows / 8 + 3, 0xff);
    std::vector<uint32_t> passing;
    const size_t count =
        Must(filter.MayContainColumn(nullable, Answers::Bitmap(absl::MakeSpan(bitmap), 5)));
    for (size_t bit = 0; bit < 8 * bitmap.size(); ++bit) {
      const bool is_row = bit >= 5 && bit < kRows + 5;
      const bool passes = is_row && valid_[bit - 5] && bools[bit - 5];
      ASSERT_EQ((bitmap[bit / 8] >> (bit % 8) & 1) != 0, passes || !is_row) << bit;
      if (passes) passing.push_back(static_cast<uint32_t>(bit - 5));
    }
    ASSERT_EQ(count, passing.size());

    std::vector<uint32_t> rows(kRows);
    std::iota(rows.begin(), rows.end(), 0);
    rows.resize(Must(filter.MayContainColumn(nullable.WithSelection(rows),
                                             Answers::Selection(absl::MakeSpan(rows)))));
    ASSERT_EQ(rows, passing);
  }

  template <typename Number, typename Filter = BlockedBloomFilter<Mixed<Moremur>>>
  void ExpectNumbers() {
    std::vector<Number> keys;
    for (const uint64_t word : RandomWords(kRows, 2))
      keys.push_back(static_cast<Number>(static_cast<int32_t>(word)));
    ExpectSameAsKeys<Filter>(KeyColumn::Of(keys), keys);
  }

  std::vector<bool> valid_;
  std::vector<uint8_t> validity_;
  std::vector<uint32_t> selection_;
};

TEST_F(Columns, NumbersOfEveryWidthAreTheirValues) {
  ExpectNumbers<int8_t>();
  ExpectNumbers<uint8_t>();
  ExpectNumbers<int16_t>();
  ExpectNumbers<uint16_t>();
  ExpectNumbers<int32_t>();
  ExpectNumbers<uint32_t>();
  ExpectNumbers<int64_t>();
  ExpectNumbers<float>();
  ExpectNumbers<double>();
  ExpectNumbers<int32_t, SplitBlockFilter<int32_t>>();
  ExpectNumbers<float, SplitBlockFilter<float>>();
  ExpectNumbers<double, SplitBlockFilter<double>>();
}

TEST_F(Columns, StringsOfEveryLayoutAreTheirBytes) {
  const auto words = RandomWords(20 * kRows, 3);
  const std::string_view text(reinterpret_cast<const char*>(words.data()), 8 * words.size());
  std::vector<int32_t> offsets = {7};
  std::vector<std::string> keys;
  std::vector<std::string_view> digests;
  for (size_t row = 0; row < kRows; ++row) {
    keys.emplace_back(
        text.substr(static_cast<size_t>(offsets.back()), words[row] % (row % 5 == 0 ? 300 : 40)));
    offsets.push_back(offsets.back() + static_cast<int32_t>(keys.back().size()));
    digests.push_back(text.substr(20 * row, 20));
  }
  const std::vector<int64_t> wide(offsets.begin(), offsets.end());
  ForEachTarget([&] {
    for (const KeyColumn& column : {KeyColumn::OfStrings(text, offsets),
                                    KeyColumn::OfStrings(text, wide), KeyColumn::Of(keys)}) {
      ExpectSameAsKeys<BlockedBloomFilter<>>(column, keys);
      ExpectSameAsKeys<BloomFilter<Xxh3>>(column, keys);
    }
    ExpectSameAsKeys<SplitBlockFilter<>>(KeyColumn::OfFixedWidth(text.data(), 20, kRows), digests);
  });
}

TEST_F(Columns, ABadOneChangesNothingAndLosesNoKey) {
  auto filter = Must(BlockedBloomFilter<>::ForCapacity(10, 0.01));
  for (const std::vector<int32_t>& offsets : {std::vector{0, 2, 1}, {0, 1, 4}, {0, 1, -1}}) {
    const KeyColumn column = KeyColumn::OfStrings("abc", offsets);
    bool answers[2] = {};
    EXPECT_TRUE(Invalid(filter.InsertColumn(column), "row 1 has offsets"));
    EXPECT_TRUE(Invalid(filter.MayContainColumn(column, Answers::Bools(answers)), "offsets"));
    EXPECT_TRUE(answers[0] && answers[1]);
  }
  const std::vector<int> numbers = {1, 2};
  const std::vector<uint32_t> beyond = {0, 2};
  EXPECT_TRUE(Invalid(filter.InsertColumn(KeyColumn::Of(numbers).WithSelection(beyond)), "row 2"));
  EXPECT_TRUE(
      Invalid(filter.MayContainColumn(KeyColumn::Of(numbers), Answers::Selection({})), "room"));
  EXPECT_EQ(filter.InsertColumn(KeyColumn::Of(numbers).WithSelection({})), absl::OkStatus());
  EXPECT_EQ(filter.EstimatedKeyCount(), 0);
}

TEST_F(Columns, EachKeyIsNewOnceAndANullNever) {
  auto filter = Must(BlockedBloomFilter<>::ForCapacity(100, 1e-6));
  const std::vector<int> keys = {1, 2, 1, 3, 2, 4};
  const uint8_t validity = 0b110111;
  std::vector<uint32_t> rows(keys.size());
  rows.resize(Must(filter.InsertColumnIfNew(KeyColumn::Of(keys).WithValidity(&validity),
                                            Answers::Selection(absl::MakeSpan(rows)))));
  EXPECT_EQ(rows, (std::vector<uint32_t>{0, 1, 5}));
  EXPECT_FALSE(filter.MayContain(3));
}

TEST(KeyColumn, ABitmapNarrowsTheValidityInPlace) {
  const std::vector<uint64_t> keys = testing::RandomWords(3000, 1);
  auto filter = testing::Must(BloomFilter<>::ForCapacity(3000, 1e-9));
  for (size_t row = 0; row < keys.size(); row += 3) filter.Insert(keys[row]);
  for (const size_t answers_offset : {0U, 5U, 11U}) {
    std::vector<uint8_t> mask(400, 0x55);
    const size_t passed = testing::Must(
        filter.MayContainColumn(KeyColumn::Of(keys).WithValidity(mask.data(), 5),
                                Answers::Bitmap(absl::MakeSpan(mask), answers_offset)));
    EXPECT_EQ(passed, 500U);
    for (size_t row = 0, bit = answers_offset; row < keys.size(); ++row, ++bit)
      ASSERT_EQ((mask[bit / 8] >> bit % 8 & 1) != 0, row % 6 == 3) << row;
  }
}

}  // namespace
}  // namespace wormhash
