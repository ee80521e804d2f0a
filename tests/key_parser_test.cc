#include <cmath>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Invalid;
using testing::Must;

TEST(Text, IsReadInTheRecordedForm) {
  AnyFilter filter = Must(
      AnyFilter::ForCapacity(9, 1e-6, {FilterKind::kCuckoo, {}, {KeyForm::kHex, /*trim=*/true}}));
  ASSERT_EQ(filter.InsertText(" 0xAB"), absl::OkStatus());
  EXPECT_TRUE(filter.MayContain("\xab") && AnyFilterView(filter).MayContainText("ab"));
  EXPECT_FALSE(filter.MayContainText("ac"));
  EXPECT_TRUE(filter.MayContainText("not hex"));
  EXPECT_TRUE(Invalid(filter.InsertText("not hex"), "hex digits"));
  EXPECT_TRUE(Must(filter.EraseText("Ab")) && !filter.MayContainText("ab"));
}

TEST(Text, OnlyTheLiveRowsOfAColumnMustSpellKeys) {
  AnyFilter filter = Must(AnyFilter::ForRate(1e-6, {FilterKind::kGrowing, {}, {KeyForm::kInt64}}));
  const std::vector<std::string> texts = {"skipped", "07", "null", "8", "unselected"};
  const uint8_t validity = 0b11011;
  const KeyColumn column = KeyColumn::Of(texts).WithValidity(&validity).Slice(1, 9);
  bool answers[4] = {};
  EXPECT_TRUE(Invalid(filter.InsertTextColumn(column), "unselected"));
  EXPECT_TRUE(Invalid(filter.MayContainTextColumn(column, Answers::Bools(answers)), "unselected"));
  EXPECT_TRUE(answers[0] && answers[3] && filter.EstimatedKeyCount() == 0);
  ASSERT_EQ(filter.InsertTextColumn(column.WithSelection({0, 1})), absl::OkStatus());
  EXPECT_EQ(
      Must(filter.MayContainTextColumn(column.WithSelection({2, 1, 0}), Answers::Bools(answers))),
      1U);
  EXPECT_TRUE(answers[0] && filter.MayContain(7));
}

TEST(KeyParser, DoubtsAFloatThatNamesNoOneInteger) {
  KeyParser parser({KeyForm::kInt64});
  Must(parser.ParseColumn(KeyColumn::Of(std::vector{0x1p53 - 1})));
  EXPECT_EQ(parser.doubt(), "");
  Must(parser.ParseColumn(KeyColumn::Of(std::vector{-0x1p53})));
  EXPECT_NE(parser.doubt(), "");
  Must(parser.ParseColumn(KeyColumn::Of(std::vector{0x1p24F})));
  EXPECT_NE(parser.doubt(), "");
  EXPECT_TRUE(Invalid(parser.ParseColumn(KeyColumn::Of(std::vector{1.0, 0.5})), "0.5"));
  EXPECT_EQ(parser.bad_row(), 1U);
}

TEST(KeyColumn, ASliceReadsTheSameRowsInEveryLayout) {
  const std::vector<std::string> strings = {"ab", "cd", "ef"};
  const std::vector<std::string_view> views(strings.begin(), strings.end());
  const uint32_t narrow[] = {0, 2, 4, 6};
  const int64_t wide[] = {0, 2, 4, 6};
  for (const KeyColumn& column :
       {KeyColumn::Of(strings), KeyColumn::Of(views), KeyColumn::OfFixedWidth("abcdef", 2, 3),
        KeyColumn::OfStrings("abcdef", narrow), KeyColumn::OfStrings("abcdef", wide)}) {
    EXPECT_EQ(column.Slice(1, 5).rows(), 2U);
    EXPECT_EQ(column.Slice(1, 5).StringAt(1), "ef");
    EXPECT_EQ(column.Slice(7, 1).rows(), 0U);
  }
  EXPECT_EQ(KeyColumn::OfStrings("abc", narrow).StringAt(1), std::nullopt);
  EXPECT_EQ(KeyColumn::Of(narrow).StringAt(1), std::nullopt);
}

}  // namespace
}  // namespace wormhash
