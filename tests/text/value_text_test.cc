// Dates, timestamps and decimals as text.

#include "wormhash/text/value_text.h"

#include <string>
#include <string_view>
#include <utility>

#include "absl/time/time.h"
#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"

namespace wormhash::testing {
namespace {

TEST(ValueText, ADateIsTheDayOfAbseilsCalendar) {
  for (const int year : {0, 1, 4, 100, 400, 1900, 1969, 1970, 2000, 2024, 2026, 2100, 9999}) {
    for (int month = 0; month <= 13; ++month) {
      for (int day = 0; day <= 32; ++day) {
        const std::string digits = std::to_string(100'000'000 + 10'000 * year + 100 * month + day);
        const absl::CivilDay civil(year, month, day);
        std::optional<int32_t> expected;
        if (civil.month() == month && civil.day() == day) expected = civil - absl::CivilDay(1970);
        ASSERT_EQ(internal::ReadDate(digits.substr(1)), expected) << digits;
        ASSERT_EQ(internal::ReadDate(digits.substr(1, 4) + "-" + digits.substr(5, 2) + "-" +
                                     digits.substr(7)),
                  expected);
      }
    }
  }
  EXPECT_EQ(Must(HashOfText(KeyForm::kDate, " 2026-03-01 ")), Xxh64()(absl::CivilDay(2026, 3, 1)));
}

TEST(ValueText, ATimestampIsItsInstantInEveryZone) {
  const absl::Time midnight = absl::FromUnixSeconds(1'772'323'200);
  for (const char* text :
       {"2026-03-01", "2026-03-01T00:00", "2026-03-01 00:00:00", "2026-03-01t00:00:00.000z",
        "20260301T000000Z", "2026-03-01 05:30:00+05:30", "2026-02-28T16:00:00-0800",
        "2026-03-01 01:00:00+01", "2026-03-01 01:00:00 +0100", "2026-03-01 00:00:00 UTC",
        "2026-02-28T24:00:00", "2026-02-28T23:59:60Z", "2026-03-01T00:19:32+00:19:32",
        "2026-03-01T00:00:00.0000000009"})
    EXPECT_EQ(Must(HashOfText(KeyForm::kTimestamp, text)), Xxh64()(midnight)) << text;
  EXPECT_EQ(Must(HashOfText(KeyForm::kTimestamp, "2026-03-01 00:00:00,123456789")),
            Xxh64()(midnight + absl::Nanoseconds(123'456'789)));
  EXPECT_EQ(Must(HashOfText(KeyForm::kTimestamp, "1969-12-31T23:59:59.5")),
            Xxh64()(absl::FromUnixMillis(-500)));
}

TEST(ValueText, ADecimalIsItsExactNumber) {
  const std::pair<std::string, Decimal> spellings[] = {
      {"1.5", {15, 1}},
      {"+001.500", {15, 1}},
      {"15E-1", {15, 1}},
      {".15e+1", {15, 1}},
      {"1.5" + std::string(60, '0'), {15, 1}},
      {"-0.0", {0, 0}},
      {"12.", {12, 0}},
      {"1" + std::string(60, '0'), {1, -60}},
      {"0." + std::string(59, '0') + "1", {1, 60}},
      {"340282366920938463463374607431768211455", {absl::Uint128Max(), 0}},
      {"-170141183460469231731687303715884105728.0", {absl::Int128Min(), 0}}};
  for (const auto& [text, number] : spellings)
    EXPECT_EQ(Must(HashOfText(KeyForm::kDecimal, text)), Xxh64()(number)) << text;
}

TEST(ValueText, OtherTextIsRefusedWithTheReason) {
  constexpr struct {
    KeyForm::Type type;
    const char* text;
    const char* reason;
  } kRefusals[] = {{KeyForm::kDate, "03/04/2026", "either way round"},
                   {KeyForm::kDate, "3.4.26", "either way round"},
                   {KeyForm::kDate, "2026-02-29", "no such day"},
                   {KeyForm::kDate, "2026-03-01 00:00:00", "its type is timestamp"},
                   {KeyForm::kDate, "2026-3-1", "ISO 8601"},
                   {KeyForm::kDate, "2026-0301", "ISO 8601"},
                   {KeyForm::kDate, "", "ISO 8601"},
                   {KeyForm::kTimestamp, "03/04/2026 10:00", "either way round"},
                   {KeyForm::kTimestamp, "2026-03-01T10", "ISO 8601"},
                   {KeyForm::kTimestamp, "2026-03-01T24:00:01", "ISO 8601"},
                   {KeyForm::kTimestamp, "2026-03-01T10:60", "ISO 8601"},
                   {KeyForm::kTimestamp, "2026-03-01T10:00:00.", "ISO 8601"},
                   {KeyForm::kTimestamp, "2026-03-01 10:00:00 PM", "ISO 8601"},
                   {KeyForm::kTimestamp, "2026-03-01 10:00:00 EST", "ISO 8601"},
                   {KeyForm::kTimestamp, "2026-03-01 10:00:00+1", "ISO 8601"},
                   {KeyForm::kTimestamp, "1772323200", "ISO 8601"},
                   {KeyForm::kDecimal, "1,50", "a comma"},
                   {KeyForm::kDecimal, "1.2.3", "not a decimal"},
                   {KeyForm::kDecimal, ".", "not a decimal"},
                   {KeyForm::kDecimal, "1e", "not a decimal"},
                   {KeyForm::kDecimal, "NaN", "not a decimal"},
                   {KeyForm::kDecimal, "1e99999999999999999999", "out of the range"},
                   {KeyForm::kDecimal, "340282366920938463463374607431768211456", "128 bits"},
                   {KeyForm::kDecimal, "-170141183460469231731687303715884105729", "128 bits"}};
  for (const auto& [type, text, reason] : kRefusals)
    EXPECT_TRUE(Invalid(HashOfText(type, text), reason)) << text;
}

}  // namespace
}  // namespace wormhash::testing
