// How a filter comes to record the form of dates, timestamps, decimals and keys of several parts.

#include <cmath>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

constexpr int get = 7;  // NOLINT(readability-identifier-naming): a test needs this very name.

namespace wormhash::testing {
namespace {

constexpr absl::CivilDay kMarchFirst(2026, 3, 1);
constexpr int32_t kOneDay[] = {20513};

AnyFilter EmptyFilter(FilterKind kind = FilterKind::kBlocked, const KeyForm& form = {}) {
  return Must(AnyFilter::ForCapacity(100, 1e-6, {kind, {}, form}));
}

// Queries the one key whose parts are `texts`.
absl::StatusOr<size_t> AskText(const AnyFilterView& filter, const std::vector<std::string>& texts) {
  std::vector<KeyColumn> parts;
  parts.reserve(texts.size());
  for (const std::string& text : texts)
    parts.push_back(KeyColumn::Of(absl::MakeConstSpan(&text, 1)));
  bool answer = false;
  return filter.MayContainTextColumn(KeyColumn::OfParts(parts), Answers::Bools({&answer, 1}));
}

TEST(Adoption, EveryWayOfInsertingRecordsTheSameForm) {
  const std::vector<std::pair<int, absl::CivilDay>> keys(100, {7, kMarchFirst});
  const int shops[] = {7};
  const int32_t days[] = {20513};
  const KeyColumn parts[] = {KeyColumn::Of(shops), KeyColumn::OfDates(days)};
  const KeyColumn column = KeyColumn::OfParts(parts);
  std::vector<BlockedBloomFilter<>> typed(7, Must(BlockedBloomFilter<>::ForCapacity(1, 0.01)));
  bool is_new = false;
  typed[0].Insert(keys[0]);
  typed[1].InsertIfNew(keys[0]);
  typed[2].InsertBatch(keys);
  typed[3].InsertBatch(absl::MakeSpan(keys).first(1));
  EXPECT_TRUE(typed[4].InsertColumn(column).ok() && InsertOnThreads(typed[5], column, 2).ok() &&
              typed[6].InsertColumnIfNew(column, Answers::Bools({&is_new, 1})).ok());
  FilterBuilder<BlockedBloomFilter<>> builder;
  builder.Add(keys[0]);
  typed.push_back(Must(std::move(builder).Build(0.01)));
  EXPECT_EQ(typed[0].key_form().ToString(), "int64,date");
  for (const auto& filter : typed) EXPECT_EQ(Must(filter.ToBytes()), Must(typed[0].ToBytes()));

  for (const FilterKind kind : KindsWith(Trait::kInserts)) {
    if (HasTrait(kind, Trait::kHasParquetForm)) continue;
    AnyFilter singly = EmptyFilter(kind), streamed = EmptyFilter(kind);
    EXPECT_TRUE(singly.Insert(keys[0]).ok() && Insertion(streamed).InsertColumn(column).ok());
    EXPECT_EQ(singly, streamed);
    const std::string bytes = Must(singly.ToBytes());
    EXPECT_EQ(singly.file_size(), bytes.size());
    EXPECT_EQ(Must(AskText(Must(AnyFilterView::FromBytes(bytes)), {"07", "2026-03-01"})), 1U);
  }
}

TEST(Adoption, OnlyAnEmptyFilterRecordsAFormAndOnlyOfRichKeys) {
  AnyFilter filter = EmptyFilter();
  const uint8_t none = 0;
  const int32_t days[] = {1};
  ASSERT_EQ(filter.InsertColumn(KeyColumn::OfDates(days).WithValidity(&none)), absl::OkStatus());
  EXPECT_TRUE(filter.Insert(42).ok() && filter.Insert(kMarchFirst).ok());
  EXPECT_FALSE(filter.type().records_key_form());
  EXPECT_TRUE(filter.MayContain(kMarchFirst));
  EXPECT_TRUE(filter.Clear().ok() && filter.Insert(Decimal(15, 1)).ok() &&
              filter.Insert(kMarchFirst).ok());
  EXPECT_EQ(filter.key_form().ToString(), "decimal");
  EXPECT_TRUE(filter.MayContainText("1.50"));

  AnyFilter numbers = Must(AnyFilter::ForCapacity(9, 0.01, {FilterKind::kBlocked, Mixed<Mx3>()}));
  EXPECT_FALSE(numbers.Insert(std::pair("a", 1)).ok());
  EXPECT_EQ(numbers.key_form().parts(), 1U);
}

TEST(Adoption, AnInsertThatStoresNothingRecordsNothing) {
  const Window hour{3'600'000, Window::kEventMilliseconds};
  auto recent = Must(ExpiringFilter<>::ForWindow(hour, 1e-6));
  const KeyColumn days = KeyColumn::OfDates(kOneDay);
  bool is_new = false;
  EXPECT_FALSE(recent.Insert(std::pair("a", 1)).ok() || recent.InsertIfNew(kMarchFirst).ok() ||
               recent.InsertColumn(days).ok() ||
               recent.InsertColumnIfNew(days, Answers::Bools({&is_new, 1})).ok());
  EXPECT_EQ(recent.key_form(), KeyForm());
  ASSERT_EQ(recent.InsertColumn(days, {1}), absl::OkStatus());
  EXPECT_EQ(recent.key_form().ToString(), "date");

  AnyFilter counts = EmptyFilter(FilterKind::kCounting);
  ASSERT_EQ(counts.Insert(kMarchFirst, 0), absl::OkStatus());
  EXPECT_EQ(counts.key_form(), KeyForm());
}

TEST(Adoption, AFilterWhoseKeysWereErasedIsEmptyAgain) {
  for (const FilterKind kind : KindsWith(Trait::kErases)) {
    AnyFilter filter = EmptyFilter(kind);
    ASSERT_EQ(filter.Insert("a"), absl::OkStatus());
    EXPECT_EQ(filter.KeyFormFor(KeyColumn::OfDates(kOneDay)), KeyForm());
    EXPECT_TRUE(Must(filter.Erase("a")) && filter.Insert(kMarchFirst).ok());
    EXPECT_EQ(filter.key_form().ToString(), "date");
  }
}

TEST(Adoption, AFilterIsEmptyAgainWhenItsLastKeyHasGone) {
  const auto form_of = [](const auto& filter) {
    return filter.KeyFormFor(KeyColumn::OfDates(kOneDay)).ToString();
  };
  AnyFilter cuckoo = EmptyFilter(FilterKind::kCuckoo);
  for (int key = 0; key < 20; ++key) {
    ASSERT_TRUE(cuckoo.Insert(key).ok());
    EXPECT_EQ(form_of(cuckoo), "string");
    ASSERT_TRUE(Must(cuckoo.Erase(key)));
    EXPECT_EQ(form_of(cuckoo), "date");
  }

  auto expiring = Must(ExpiringFilter<>::ForWindow({800, Window::kTicks}, 1e-6));
  for (int key = 0; key < 8; ++key) {
    expiring.AdvanceTo(100 * static_cast<uint64_t>(key));
    ASSERT_TRUE(expiring.Insert(key).ok());
  }
  const std::string bytes = Must(expiring.ToBytes());
  auto stored = Must(AnyFilterView::FromBytes(bytes));
  for (uint64_t now = 700; now <= 2000; now += 50) {
    ASSERT_TRUE(stored.AdvanceTo(now).ok());
    EXPECT_EQ(form_of(stored), stored.MayContain(7) ? "string" : "date") << now;
  }
  EXPECT_EQ(form_of(stored), "date");
}

TEST(KeyParser, ARowWithAMissingPartIsNotRead) {
  std::vector<std::string> texts(40, "2026-03-01");
  std::vector<double> numbers(texts.size(), 1.0);
  texts[9] = texts[17] = texts[38] = "n/a";
  numbers[17] = std::nan("");
  // The bitmaps start at bit 3, and make the rows 9 and 38 null.
  const uint8_t of_part[] = {0xff, 0xef, 0xff, 0xff, 0xff, 0xff};
  const uint8_t of_whole[] = {0xff, 0xff, 0xff, 0xff, 0xff, 0xfd};
  const KeyColumn parts[] = {KeyColumn::Of(numbers).WithValidity(of_part, 3), KeyColumn::Of(texts)};
  KeyParser parser(Must(KeyForm::Named("int64,date")));
  const KeyColumn whole = KeyColumn::OfParts(parts).WithValidity(of_whole, 3);
  for (const size_t first : {0U, 6U}) {
    const KeyColumn keys = Must(parser.ParseColumn(whole.Slice(first, 40)));
    for (size_t row = first; row < texts.size(); ++row)
      EXPECT_EQ(keys.IsNull(row - first), texts[row] == "n/a") << row;
  }

  const uint32_t falling[] = {1, 0};
  const uint8_t none = 0;
  const KeyColumn broken[] = {KeyColumn::OfStrings("a", falling), KeyColumn::OfDates(kOneDay)};
  EXPECT_FALSE(EmptyFilter().InsertColumn(KeyColumn::OfParts(broken)).ok());
  EXPECT_TRUE(EmptyFilter().InsertColumn(KeyColumn::OfParts(broken).WithValidity(&none)).ok());
}

TEST(KeyParser, ANanInAPartOfFloatsIsAKey) {
  const double nan[] = {std::nan("")};
  const KeyColumn parts[] = {KeyColumn::Of(nan), KeyColumn::OfDates(kOneDay)};
  for (const char* const types : {"double,date", "float,date"}) {
    auto raw = EmptyFilter(), parsed = EmptyFilter();
    KeyParser parser(Must(KeyForm::Named(types)));
    ASSERT_TRUE(raw.InsertColumn(KeyColumn::OfParts(parts)).ok());
    ASSERT_TRUE(parsed.InsertColumn(Must(parser.ParseColumn(KeyColumn::OfParts(parts)))).ok());
    const std::pair key(nan[0], absl::CivilDay(1970) + kOneDay[0]);
    EXPECT_TRUE(raw.MayContain(key) && parsed.MayContain(key)) << types;
  }
}

TEST(KeyParser, APartOfFloatsRefusesAnIntegerThatItWouldRound) {
  KeyParser parser(Must(KeyForm::Named("double,date")));
  for (const int64_t number : {int64_t{1} << 60, (int64_t{1} << 60) + 1, INT64_MAX}) {
    const KeyColumn parts[] = {KeyColumn::Of(absl::MakeConstSpan(&number, 1)),
                               KeyColumn::OfDates(kOneDay)};
    EXPECT_EQ(parser.ParseColumn(KeyColumn::OfParts(parts)).ok(), number % 2 == 0);
  }
}

TEST(KeyForm, AStructuredBindingHasItsThreeOpenMembers) {
  static_assert(get == 7, "the library must not hide a program's own `get`");
  KeyForm form = Must(KeyForm::Named("hex,date"));
  auto& [type, trim, ignore_case] = form;
  trim = true;
  const auto [own_type, own_trim, own_ignore_case] = KeyForm(form);
  EXPECT_TRUE(type == KeyForm::kHex && form.trim && !ignore_case);
  EXPECT_TRUE(own_type == KeyForm::kHex && own_trim && !own_ignore_case);
}

TEST(Adoption, TheChosenTypeAndFlagsApplyToEveryPart) {
  AnyFilter folded = EmptyFilter(FilterKind::kGrowing, {KeyForm::kString, true, true});
  ASSERT_EQ(folded.Insert(std::tuple("ada", 1.5F, absl::UnixEpoch())), absl::OkStatus());
  EXPECT_EQ(folded.key_form().ToString(), "string,float,timestamp, trim, ignore-case");
  EXPECT_EQ(Must(AskText(folded, {" ADA", "1.50", "1970-01-01"})), 1U);

  AnyFilter hex = EmptyFilter(FilterKind::kGrowing, {KeyForm::kHex});
  ASSERT_EQ(hex.Insert(std::pair("\xab", "\xcd")), absl::OkStatus());
  EXPECT_EQ(Must(AskText(hex, {"AB", "0xcd"})), 1U);
}

TEST(Adoption, TheWrongNumberOrTypeOfPartsIsAnError) {
  constexpr auto kWrong = absl::StatusCode::kFailedPrecondition;
  AnyFilter filter = EmptyFilter();
  EXPECT_EQ(Must(AskText(filter, {"a", "b", "c"})), 0U);
  ASSERT_EQ(filter.Insert(std::pair("acme", kMarchFirst)), absl::OkStatus());
  EXPECT_TRUE(
      Fails(AskText(filter, {"acme"}), kWrong, "have 2 parts (string,date), and this key has 1"));
  EXPECT_TRUE(Fails(AskText(filter, {"a", "b", "c"}), kWrong, "this key has 3"));
  EXPECT_TRUE(Invalid(AskText(filter, {"2026-03-01", "acme"}), "'acme', in part 2"));
  EXPECT_TRUE(filter.MayContainText("acme"));

  const int64_t numbers[] = {1};
  const double gap[] = {std::nan("")};
  const std::string text[] = {"0123456789abcdef"};
  const auto parse = [&](const KeyColumn& first, const KeyColumn& second) {
    const KeyColumn parts[] = {first, second};
    bool answer = false;
    return filter.MayContainTextColumn(KeyColumn::OfParts(parts), Answers::Bools({&answer, 1}));
  };
  const KeyColumn date = KeyColumn::OfDatesInMilliseconds(numbers), name = KeyColumn::Of(text);
  EXPECT_TRUE(
      Fails(parse(KeyColumn::Of(numbers), date), kWrong, "a number cannot be one, in part 1"));
  EXPECT_TRUE(Fails(parse(name.WithContent(Content::kUuids), date), kWrong, "a UUID cannot"));
  EXPECT_TRUE(
      Fails(parse(name, KeyColumn::OfTimestamps(numbers, {})), kWrong, "a timestamp cannot"));
  EXPECT_EQ(Must(parse(name, KeyColumn::Of(gap))), 0U);

  AnyFilter strings = EmptyFilter();
  ASSERT_EQ(strings.Insert("2026-03-01"), absl::OkStatus());
  EXPECT_TRUE(Fails(AskText(strings, {"a", "b"}), kWrong, "have one part"));
  EXPECT_TRUE(Fails(strings.InsertTextColumn(date), kWrong, "holds strings or numbers, so a date"));
}

TEST(Adoption, AnEmptyFilterUnitesWithOneThatHasRecordedAForm) {
  AnyFilter pairs = EmptyFilter(), empty = EmptyFilter(), strings = EmptyFilter();
  EXPECT_TRUE(pairs.Insert(std::pair(1, 2)).ok() && strings.Insert("a").ok());
  EXPECT_EQ(pairs.UnionWith(empty), absl::OkStatus());
  EXPECT_EQ(empty.UnionWith(pairs), absl::OkStatus());
  EXPECT_EQ(empty, pairs);
  EXPECT_TRUE(Invalid(strings.UnionWith(pairs), "form of keys (string and int64,int64)"));
  EXPECT_TRUE(Invalid(pairs.UnionWith(strings), "form of keys"));
  EXPECT_TRUE(
      Invalid(EmptyFilter(FilterKind::kBlocked, {KeyForm::kHex}).UnionWith(pairs), "form of keys"));
}

TEST(KeyForm, ItsNamesAndItsFileKeepEveryPart) {
  std::string wide = "uuid";
  for (size_t i = 1; i < 300; ++i)
    wide += "," + KeyForm::TypeNames()[std::min<size_t>(i, 127) % 10];
  for (const std::string& names : {std::string("date"), std::string("hex,..."), wide}) {
    const KeyForm form = Must(KeyForm::Named(names));
    EXPECT_EQ(form.TypesToString(), names);
    EXPECT_EQ(Must(AnyFilter::FromBytes(Must(EmptyFilter(FilterKind::kCuckoo, form).ToBytes())))
                  .key_form(),
              form);
  }
  EXPECT_TRUE(Invalid(KeyForm::Named(wide + ",hex"), "from number 128 on must have one type"));
  EXPECT_TRUE(Invalid(KeyForm::Named("date,"), "unknown type ''"));
  EXPECT_TRUE(Invalid(KeyForm().WithParts(70'000).Under({}), "at most 65535 parts"));

  AnyFilter ragged = EmptyFilter(FilterKind::kGrowing, Must(KeyForm::Named("int64,...")));
  EXPECT_TRUE(ragged.Insert(1).ok() && ragged.Insert(std::tuple(1, 2, 3)).ok());
  EXPECT_EQ(Must(AskText(ragged, {"1"})) + Must(AskText(ragged, {"1", "2", "3"})), 2U);
  EXPECT_EQ(Must(AskText(ragged, {"1", "2"})), 0U);
}

TEST(KeyForm, OptionsMustAgreeWithEveryRecordedPart) {
  const auto check = [](const char* recorded, const char* asked) {
    FilterOptions options;
    options.type = asked;
    return options.CheckFormFor({FilterKind::kBlocked, {}, Must(KeyForm::Named(recorded))}).ok();
  };
  EXPECT_TRUE(check("int64,int64", "int64") && check("string,int64", "string,decimal"));
  EXPECT_TRUE(check("string", "decimal"));
  EXPECT_FALSE(check("string,date", "date,string") || check("string,date", "string,date,date"));
  EXPECT_FALSE(check("string", "string,string") || check("string", "date") ||
               check("date", "timestamp"));
}

}  // namespace
}  // namespace wormhash::testing
