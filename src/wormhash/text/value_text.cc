// Abseil's ParseTime() is not used here. It needs one call for each form that the text may have,
// and it allocates memory.

#include "wormhash/text/value_text.h"

#include <algorithm>

#include "wormhash/internal/values.h"

namespace wormhash::internal {
namespace {

// Takes characters from the start of a text.
class TextCursor {
 public:
  explicit TextCursor(std::string_view text) : rest_(text) {}

  bool at_end() const { return rest_.empty(); }
  bool at_digit() const { return !rest_.empty() && DigitAt(0) < 10; }
  std::string_view rest() const { return rest_; }

  // Takes the next character if it is `wanted`, and returns whether it was.
  bool Take(char wanted) {
    if (rest_.empty() || rest_[0] != wanted) return false;
    rest_.remove_prefix(1);
    return true;
  }
  // at_digit() must be true.
  unsigned TakeDigit() {
    const unsigned digit = DigitAt(0);
    rest_.remove_prefix(1);
    return digit;
  }
  // Takes two digits, if they make a number of at most `most`.
  bool TakeTwoDigits(int most, int& number) {
    if (rest_.size() < 2 || DigitAt(0) > 9 || DigitAt(1) > 9) return false;
    number = static_cast<int>(10 * DigitAt(0) + DigitAt(1));
    rest_.remove_prefix(2);
    return number <= most;
  }

 private:
  unsigned DigitAt(size_t i) const { return static_cast<uint8_t>(rest_[i]) - unsigned{'0'}; }

  std::string_view rest_;
};

struct DateFields {
  int year = 0;
  int month = 0;
  int day = 0;
};

// Takes the digits of a date, whether or not the calendar has such a day.
WORMHASH_INLINE bool TakeDateFields(TextCursor& text, DateFields& date) {
  int century = 0;
  if (!text.TakeTwoDigits(99, century) || !text.TakeTwoDigits(99, date.year)) return false;
  date.year += 100 * century;
  const bool has_hyphens = text.Take('-');
  return text.TakeTwoDigits(99, date.month) && text.Take('-') == has_hyphens &&
         text.TakeTwoDigits(99, date.day);
}

// Returns the days from 1970-01-01 to `date` in the Gregorian calendar, if it has such a day.
WORMHASH_INLINE std::optional<int32_t> DaysOf(DateFields date) {
  constexpr int kDaysBeforeMonth[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
  constexpr int kDaysBefore1970 = 719'528;
  const auto [year, month, day] = date;
  if (month < 1 || month > 12 || day < 1) return std::nullopt;
  const bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  const int before = kDaysBeforeMonth[month - 1] + int{is_leap && month > 2};
  if (before + day > kDaysBeforeMonth[month] + int{is_leap && month > 1}) return std::nullopt;
  const int earlier_leap_years = (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
  return 365 * year + earlier_leap_years + before + day - 1 - kDaysBefore1970;
}

// Takes hh:mm or hh:mm:ss, with both colons or neither, and adds it to `time`. The seconds may have
// a fraction. A leap second counts as the second after it, and 24:00 as the next midnight.
WORMHASH_INLINE bool TakeTimeOfDay(TextCursor& text, UnixTime& time) {
  int hour = 0, minute = 0, second = 0;
  if (!text.TakeTwoDigits(24, hour)) return false;
  const bool has_colons = text.Take(':');
  if (!text.TakeTwoDigits(59, minute)) return false;
  if (has_colons ? text.Take(':') : text.at_digit()) {
    if (!text.TakeTwoDigits(60, second)) return false;
    if (text.Take('.') || text.Take(',')) {
      constexpr uint32_t kUnits[] = {100'000'000, 10'000'000, 1'000'000, 100'000, 10'000,
                                     1'000,       100,        10,        1,       0};
      if (!text.at_digit()) return false;
      for (size_t place = 0; text.at_digit(); place = std::min<size_t>(place + 1, 9))
        time.nanoseconds += kUnits[place] * text.TakeDigit();
    }
  }
  time.seconds += 3600 * hour + 60 * minute + second;
  return hour < 24 || (minute == 0 && second == 0 && time.nanoseconds == 0);
}

// Converts `time` to UTC from the zone that is the rest of `text`: nothing, Z, UTC, or an offset
// such as +01, +0100 or +01:00. A space may come before the zone.
WORMHASH_INLINE bool TakeZone(TextCursor& text, UnixTime& time) {
  if (text.at_end()) return true;
  text.Take(' ');
  if (text.Take('Z') || text.Take('z')) return text.at_end();
  const bool is_west = text.Take('-');
  if (!is_west && !text.Take('+')) return text.rest() == "UTC";
  int hours = 0, minutes = 0, seconds = 0;
  if (!text.TakeTwoDigits(23, hours)) return false;
  if ((text.Take(':') || text.at_digit()) && !text.TakeTwoDigits(59, minutes)) return false;
  // PostgreSQL and Python write the seconds of an offset, which some zones had before 1972.
  if (text.Take(':') && !text.TakeTwoDigits(59, seconds)) return false;
  const int offset = 3600 * hours + 60 * minutes + seconds;
  time.seconds += is_west ? offset : -offset;
  return text.at_end();
}

// Returns whether `text` starts like 03/04/2026 or 3.4.26, with the year last.
bool HasYearLast(std::string_view text) {
  const size_t first = text.find_first_not_of("0123456789");
  if (first == 0 || first > 2 || std::string_view("/.-").find(text[first]) == text.npos)
    return false;
  const size_t second = text.find_first_not_of("0123456789", first + 1);
  return second != text.npos && second > first + 1 && text[second] == text[first];
}

// Returns why `text` does not start with a date, or null if there is nothing special to say.
const char* FaultOfDate(std::string_view text) {
  if (HasYearLast(text)) return "its day and its month could be either way round; ";
  TextCursor cursor(text);
  DateFields date;
  if (TakeDateFields(cursor, date) && !cursor.at_digit() && !DaysOf(date))
    return "the calendar has no such day; ";
  return nullptr;
}

// A larger exponent is refused, so that the scale cannot overflow.
constexpr int64_t kLargestExponent = 100'000'000;

enum class DecimalFault { kNone, kNoNumber, kTooLong };

DecimalFault ReadDecimalInto(std::string_view whole_text, std::optional<Decimal>& number) {
  TextCursor text(whole_text);
  const bool is_negative = text.Take('-');
  if (!is_negative) text.Take('+');
  const __uint128_t largest = is_negative ? __uint128_t{1} << 127 : ~__uint128_t{0};
  const __uint128_t largest_tenth =
      is_negative ? (__uint128_t{1} << 127) / 10 : ~__uint128_t{0} / 10;
  __uint128_t digits = 0;
  int64_t scale = 0;
  bool has_digits = false, has_point = false, is_full = false, is_too_long = false;
  while (text.at_digit() || (!has_point && (has_point = text.Take('.')) && text.at_digit())) {
    const unsigned digit = text.TakeDigit();
    has_digits = true;
    scale += int{has_point};
    is_full = is_full || digits > largest_tenth || digit > largest - 10 * digits;
    // Once `digits` is full, only zeros may follow, and the scale accounts for them.
    digits = is_full ? digits : 10 * digits + digit;
    scale -= int{is_full};
    is_too_long = is_too_long || (is_full && digit != 0);
  }
  if (has_digits && (text.Take('e') || text.Take('E'))) {
    const bool is_small = text.Take('-');
    if (!is_small) text.Take('+');
    has_digits = text.at_digit();
    int64_t exponent = 0;
    while (text.at_digit())
      exponent = std::min(10 * exponent + text.TakeDigit(), 100 * kLargestExponent);
    scale += is_small ? exponent : -exponent;
  }
  if (!has_digits || !text.at_end()) return DecimalFault::kNoNumber;
  if (is_too_long || scale > kLargestExponent || scale < -kLargestExponent)
    return DecimalFault::kTooLong;
  number = is_negative ? Decimal(static_cast<__int128_t>(-digits), static_cast<int>(scale))
                       : Decimal(digits, static_cast<int>(scale));
  return DecimalFault::kNone;
}

}  // namespace

std::optional<int32_t> ReadDate(std::string_view text) {
  TextCursor cursor(text);
  DateFields date;
  if (!TakeDateFields(cursor, date) || !cursor.at_end()) return std::nullopt;
  return DaysOf(date);
}

std::optional<UnixTime> ReadTimestamp(std::string_view text) {
  TextCursor cursor(text);
  DateFields date;
  if (!TakeDateFields(cursor, date)) return std::nullopt;
  const std::optional<int32_t> days = DaysOf(date);
  if (!days) return std::nullopt;
  UnixTime time{*days * kSecondsInADay, 0};
  if (cursor.at_end()) return time;
  const bool has_time = cursor.Take('T') || cursor.Take(' ') || cursor.Take('t');
  if (!has_time || !TakeTimeOfDay(cursor, time) || !TakeZone(cursor, time)) return std::nullopt;
  return time;
}

std::optional<UnixTime> ReadLogTimestamp(std::string_view text) {
  constexpr std::string_view kMonths = "JanFebMarAprMayJunJulAugSepOctNovDec";
  if (text.size() > 2 && text.front() == '[' && text.back() == ']')
    text = text.substr(1, text.size() - 2);
  TextCursor cursor(text);
  DateFields date;
  if (!cursor.TakeTwoDigits(31, date.day) || !cursor.Take('/') || cursor.rest().size() < 3)
    return std::nullopt;
  const size_t month = kMonths.find(cursor.rest().substr(0, 3));
  if (month == kMonths.npos || month % 3 != 0) return std::nullopt;
  date.month = static_cast<int>(month / 3) + 1;
  cursor = TextCursor(cursor.rest().substr(3));
  int century = 0;
  if (!cursor.Take('/') || !cursor.TakeTwoDigits(99, century) ||
      !cursor.TakeTwoDigits(99, date.year) || !cursor.Take(':'))
    return std::nullopt;
  date.year += 100 * century;
  const std::optional<int32_t> days = DaysOf(date);
  if (!days) return std::nullopt;
  UnixTime time{*days * kSecondsInADay, 0};
  if (!TakeTimeOfDay(cursor, time) || !TakeZone(cursor, time)) return std::nullopt;
  return time;
}

std::optional<Decimal> ReadDecimal(std::string_view text) {
  std::optional<Decimal> number;
  ReadDecimalInto(text, number);
  return number;
}

std::string WhyNoDate(std::string_view text) {
  if (ReadTimestamp(text)) return "not a date (it has a time of day, so its type is timestamp)";
  const char* const fault = FaultOfDate(text);
  return std::string("not a date (") + (fault != nullptr ? fault : "") +
         "write it in ISO 8601, as in 2026-03-31)";
}

std::string WhyNoTimestamp(std::string_view text) {
  const char* const fault = FaultOfDate(text);
  return std::string("not a timestamp (") + (fault != nullptr ? fault : "") +
         "write it in ISO 8601, as in 2026-03-31T14:30:00+02:00)";
}

std::string WhyNoDecimal(std::string_view text) {
  std::optional<Decimal> number;
  if (ReadDecimalInto(text, number) == DecimalFault::kTooLong)
    return "out of the range of type decimal (its digits must fit in 128 bits, as any 38 do)";
  return text.find(',') == text.npos ? "not a decimal"
                                     : "not a decimal (a comma may be a point or set thousands "
                                       "apart; write it as in 1234.5)";
}

}  // namespace wormhash::internal
