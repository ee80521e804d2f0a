#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/base/flushing.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::HashOfText;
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

TEST(Text, OnlyTheActiveRowsOfAColumnMustSpellKeys) {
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

TEST(KeyParser, ReadsAWholeFloatAsItsInteger) {
  const std::pair<const char*, const char*> spellings[] = {
      {"1.0", "1"},
      {" +1. ", "1"},
      {"-0.0", "0"},
      {"0e-999", "0"},
      {"0e2000000000", "0"},
      {"-120.000000000000000000000000", "-120"},
      {"0000000000000000000000001005.0", "1005"},
      {"1e+05", "100000"},
      {"1.00E+05", "100000"},
      {".5e1", "5"},
      {"1200e-2", "12"},
      {"1.5E+12", "1500000000000"},
      {"1.23457e+11", "123457000000"},
      {"1.23457E11", "123457000000"},
      {"1.23456789012E+11", "123456789012"},
      {"1.234567000000000000e+06", "1234567"},
      {"9007199254740991.0", "9007199254740991"},
      {"-9.007199254740991e15", "-9007199254740991"}};
  for (const auto& [text, digits] : spellings) {
    EXPECT_EQ(Must(HashOfText(KeyForm::kInt64, text)), Must(HashOfText(KeyForm::kInt64, digits)))
        << text;
  }
  EXPECT_EQ(Must(HashOfText(KeyForm::kInt32, "-2147483648.0")),
            Must(HashOfText(KeyForm::kInt32, "-2147483648")));
}

TEST(KeyParser, RefusesAFloatThatIsNotExactlyOneInteger) {
  for (const char* text : {"",
                           ".",
                           "-.",
                           "e5",
                           ".e5",
                           "1e",
                           "1e+",
                           "1e 5",
                           "1e+-5",
                           "1e5.0",
                           "1..0",
                           "1.0.0",
                           "--1.0",
                           "1,0",
                           "1.0x",
                           "0x1.0p0",
                           "inf",
                           "nan",
                           "0.5",
                           "15e-1",
                           "1e-2000000000",
                           "1e99999999999",
                           "4503599627370496.5",
                           "1.00000000000000000000000000001"})
    EXPECT_TRUE(Invalid(HashOfText(KeyForm::kInt64, text), "of type int64: ")) << text;
  for (const char* text : {"9007199254740992.0", "-9007199254740993.0", "1.152921504606847e+18",
                           "18446744073709551617.0", "1e2000000000"})
    EXPECT_TRUE(Invalid(HashOfText(KeyForm::kInt64, text), "from 2^53 up")) << text;
  for (const char* text : {"1.23457E+11", "4.01E+12"})
    EXPECT_TRUE(Invalid(HashOfText(KeyForm::kInt64, text), "spreadsheet")) << text;
  for (const char* text : {"-2147483649.0", "4294967296.0", "1e30"})
    EXPECT_TRUE(Invalid(HashOfText(KeyForm::kInt32, text), "of type int32: ")) << text;
}

TEST(KeyParser, TakesANanAmongIntegersAsANull) {
  AnyFilter filter = Must(AnyFilter::ForRate(1e-6, {FilterKind::kGrowing, {}, {KeyForm::kInt64}}));
  const std::vector<double> values = {9, 1, NAN, 2, -NAN, 3, 4};
  const uint8_t validity = 0b1110111;
  const KeyColumn column = KeyColumn::Of(values).WithValidity(&validity).Slice(1, 6);
  ASSERT_EQ(filter.InsertTextColumn(column.WithSelection({4, 3, 2, 1, 0})), absl::OkStatus());
  EXPECT_EQ(std::round(filter.EstimatedKeyCount()), 2);
  bool answers[6] = {};
  EXPECT_EQ(Must(filter.MayContainTextColumn(column, Answers::Bools(answers))), 2U);
  EXPECT_TRUE(answers[0] && answers[4]);

  KeyParser parser({KeyForm::kInt32});
  EXPECT_TRUE(Must(parser.ParseColumn(KeyColumn::Of(std::vector{1.0F, NAN}))).IsNull(1));
  EXPECT_FALSE(Must(parser.ParseColumn(KeyColumn::Of(std::vector{NAN, 1.0F}))).IsNull(1));
  EXPECT_EQ(parser.doubt(), "");
  EXPECT_TRUE(Invalid(parser.ParseColumn(KeyColumn::Of(std::vector{NAN, INFINITY})), "inf"));
}

TEST(KeyParser, GivesANanTheSameBitsOnEverySystem) {
  const auto expect_bits = [](const char* type, std::string_view text, auto bits) {
    FilterOptions options;
    options.kind = "parquet";
    options.type = type;
    AnyFilter filter = Must(AnyFilter::ForCapacity(10, 1e-6, Must(options.Type())));
    ASSERT_EQ(filter.InsertText(text), absl::OkStatus());
    const std::string_view bytes(reinterpret_cast<const char*>(&bits), sizeof(bits));
    EXPECT_TRUE(filter.MayContainHash(Xxh64()(bytes))) << type << ' ' << text;
  };
  expect_bits("float", "nan", uint32_t{0x7fc00000});
  expect_bits("float", "-NaN", uint32_t{0xffc00000});
  expect_bits("float", "nan(123)", uint32_t{0x7fc0007b});
  expect_bits("float", "nan(12x)", uint32_t{0x7fc00000});
  expect_bits("double", "+nan()", uint64_t{0x7ff8000000000000});
  expect_bits("double", "-nan(0x10)", uint64_t{0xfff8000000000010});
}

TEST(KeyParser, KeepsANanAsAKeyWhereAFloatIsOne) {
  const std::vector<double> nan = {NAN};
  for (const KeyForm::Type type : {KeyForm::kString, KeyForm::kDouble})
    EXPECT_FALSE(Must(KeyParser({type}).ParseColumn(KeyColumn::Of(nan))).IsNull(0));
  KeyParser mixed({KeyForm::kInt64}, Must(AnyHasher::Named("mx3")));
  EXPECT_FALSE(Must(mixed.ParseColumn(KeyColumn::Of(nan))).IsNull(0));
  EXPECT_TRUE(mixed.as_integers() && mixed.as_integers()->IsNull(0));
}

TEST(KeyParser, KeepsASubnormalNumberWhenTheProcessorFlushesIt) {
  const std::vector<float> floats = {1e-40F};
  const std::vector<double> doubles = {1e-40};
  const std::vector<std::string> texts = {"1e-40"};
  for (const KeyForm::Type type : {KeyForm::kFloat, KeyForm::kDouble}) {
    for (const KeyColumn& column :
         {KeyColumn::Of(floats), KeyColumn::Of(doubles), KeyColumn::Of(texts)}) {
      const auto hash = [&] {
        KeyParser parser({type});
        uint64_t result = 0;
        EXPECT_EQ(AnyHasher().HashColumn(Must(parser.ParseColumn(column)), {&result, 1}),
                  absl::OkStatus());
        return result;
      };
      const uint64_t expected = hash();
      EXPECT_NE(expected, Xxh64()(0.0));
      testing::WithSubnormalsFlushed([&] { EXPECT_EQ(hash(), expected); });
    }
  }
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
