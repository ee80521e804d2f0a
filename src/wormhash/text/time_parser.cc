#include "wormhash/time_parser.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <type_traits>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/floats.h"
#include "wormhash/base/status.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/hashing/value_columns.h"
#include "wormhash/internal/key_access.h"
#include "wormhash/key_form.h"
#include "wormhash/system/memory.h"
#include "wormhash/text/value_text.h"

namespace wormhash {
namespace {

using internal::KeyArray;
using internal::KeyType;
using MaybeTime = std::optional<uint64_t>;

// A time that is too large for 64 bits becomes this one, which Window::CheckTime() refuses.
constexpr uint64_t kLatestTime = Window::kNoTime - 1;

MaybeTime Multiplied(int64_t count, uint64_t milliseconds) {
  if (count < 0) return std::nullopt;
  uint64_t product = 0;
  return __builtin_mul_overflow(count, milliseconds, &product) ? kLatestTime : product;
}

constexpr size_t kBasicDateLength = 8;

// Returns whether `text` is like 20260301, which is both an ISO 8601 date and a number of seconds.
bool MayBeDateOrNumber(std::string_view text) {
  return text.size() == kBasicDateLength && text >= "1970" && text < "2100" &&
         internal::ReadDate(text);
}

// Reads `text` as ISO 8601, or else as a web server's time.
std::optional<internal::UnixTime> ReadTimeOfRow(std::string_view text) {
  const std::optional<internal::UnixTime> time = internal::ReadTimestamp(text);
  return time ? time : internal::ReadLogTimestamp(text);
}

// Converts the values of one column. Each member returns nullopt for a value that is no time.
struct TimeConverter {
  // `thousandths` is the part of the number after its point.
  uint64_t OfNumber(uint64_t whole, uint64_t thousandths) const {
    if (!counts_from_1970) return std::min(whole, kLatestTime);
    if (whole < 100'000'000'000) return 1000 * whole + thousandths;
    if (whole < 100'000'000'000'000) return whole;
    return whole < 100'000'000'000'000'000 ? whole / 1000 : whole / 1'000'000;
  }

  template <typename Number>
  MaybeTime Of(Number number) const {
    if constexpr (std::is_floating_point_v<Number>) {
      // A NaN is a null, because pandas marks a missing number with it.
      if (internal::KeyWord(number) == internal::kNanWord) return Window::kNoTime;
      if (number < 0 || base::IsInfinite(number)) return std::nullopt;
      if (number >= 0x1p64) return kLatestTime;
      // A double may lie just below the millisecond that it stands for, so half a microsecond is
      // added.
      const double fraction = (number - std::floor(number)) * 1000.0 + 0.0005;
      return OfNumber(static_cast<uint64_t>(number), static_cast<uint64_t>(fraction));
    } else {
      if constexpr (std::is_signed_v<Number>) {
        if (number < 0) return std::nullopt;
      }
      return OfNumber(static_cast<uint64_t>(number), 0);
    }
  }

  MaybeTime Of(std::string_view text) const {
    if (counts_from_1970 && MayBeDateOrNumber(text)) return std::nullopt;
    if (counts_from_1970 && text.size() > kBasicDateLength) {
      if (const std::optional<internal::UnixTime> time = ReadTimeOfRow(text)) {
        if (time->seconds < 0) return std::nullopt;
        return static_cast<uint64_t>(time->seconds) * 1000 + time->nanoseconds / 1'000'000;
      }
    }
    const absl::string_view view(text.data(), text.size());
    if (uint64_t whole = 0; absl::SimpleAtoi(view, &whole)) return OfNumber(whole, 0);
    double number = 0;
    if (!internal::ReadDecimal(text) || !absl::SimpleAtod(view, &number)) return std::nullopt;
    return Of(number);
  }

  // Says why `text` is no time.
  std::string WhyNot(std::string_view text) const {
    if (counts_from_1970 && MayBeDateOrNumber(text))
      return absl::StrCat(
          "not clearly a time (it may be a date or a number of seconds; write a date with "
          "hyphens): '",
          std::string(text), "'");
    if (counts_from_1970 && !text.empty() && text[0] == '[' && text.back() != ']')
      return absl::StrCat("not a whole time (its zone may be in the next field): '",
                          absl::CHexEscape(std::string(text.substr(0, 80))), "'");
    const bool is_negative =
        internal::ReadDecimal(text) || (counts_from_1970 && ReadTimeOfRow(text));
    return absl::StrCat(is_negative        ? WhyNot()
                        : counts_from_1970 ? internal::WhyNoTimestamp(text)
                                           : "not a number of ticks",
                        ": '", absl::CHexEscape(std::string(text.substr(0, 80))), "'");
  }
  const char* WhyNot() const {
    return counts_from_1970 ? "not a time from 1970 on" : "not a number of ticks from 0 up";
  }

  bool counts_from_1970;
};

// A number that is no count from 1970 usually gives a time before this one, the start of 1980. Such
// times barely move the clock, so that no key expires.
constexpr uint64_t kEarliestUsualTime = 315'532'800'000;

constexpr char kEarlyTime[] =
    "the first time is before 1980, because a number counts from 1970; if it is a date's digits, a "
    "spreadsheet's count of days or no time at all, give times in ISO 8601";
constexpr char kNoTimeOfDay[] =
    "the first time is a date without a time of day, so all the rows of one day count as coming "
    "at once, although the window is shorter than a day";

MaybeTime MillisecondsOfTimestamp(int64_t ticks, TimeUnit unit) {
  if (ticks < 0) return std::nullopt;
  if (unit == TimeUnit::kNanoseconds) return ticks / 1'000'000;
  if (unit == TimeUnit::kMicroseconds) return ticks / 1000;
  return Multiplied(ticks, unit == TimeUnit::kSeconds ? 1000 : 1);
}

}  // namespace

absl::StatusOr<absl::Span<const uint64_t>> TimeParser::Parse(const KeyColumn& values) WORMHASH_TRY {
  const KeyArray& array = internal::KeyAccess::ArrayOf(values);
  WORMHASH_RETURN_IF_ERROR(CheckKeys(array, internal::HasherId::kXxh64));
  WORMHASH_RETURN_IF_ERROR(internal::ResizeVector(times_, array.rows));
  if (!IsDense(array)) std::fill(times_.begin(), times_.end(), Window::kNoTime);
  const TimeConverter converter{counts_from_1970_};
  const auto text_at = [&](size_t row) {
    std::string_view text;
    ReadString(array, row, text);
    return TrimWhiteSpace(text);
  };
  const auto convert = [&](auto time_at) {
    return ForActiveRows(array, [&](const internal::RowList& rows) {
      for (size_t i = 0; i < rows.count; ++i) {
        const MaybeTime time = time_at(rows[i]);
        if (!time) {
          bad_row_ = rows[i];
          return absl::InvalidArgumentError(
              HoldsStrings(array.type) ? converter.WhyNot(text_at(rows[i])) : converter.WhyNot());
        }
        times_[rows[i]] = *time;
      }
      return absl::OkStatus();
    });
  };
  const auto word_at = [&](size_t row) { return internal::NumberAt<int64_t>(array.values, row); };
  absl::Status status;
  if (HoldsStrings(array.type)) {
    status = convert([&](size_t row) { return converter.Of(text_at(row)); });
  } else if (!HoldsRichKeys(array.type) && array.type != KeyType::kHashes) {
    status = WithNumberType(array.type, [&](auto zero) {
      return convert([&](size_t row) {
        return converter.Of(internal::NumberAt<decltype(zero)>(array.values, row));
      });
    });
  } else if (counts_from_1970_ && array.type == KeyType::kDates) {
    status = convert([&](size_t row) {
      return Multiplied(internal::NumberAt<int32_t>(array.values, row),
                        internal::kMillisecondsInADay);
    });
  } else if (counts_from_1970_ && array.type == KeyType::kDatesInMilliseconds) {
    status = convert([&](size_t row) { return Multiplied(word_at(row), 1); });
  } else if (counts_from_1970_ && array.type == KeyType::kTimestamps) {
    status = convert([&](size_t row) {
      return MillisecondsOfTimestamp(word_at(row), static_cast<TimeUnit>(array.detail));
    });
  } else {
    status = absl::FailedPreconditionError(absl::StrCat(
        counts_from_1970_ ? "times are timestamps, dates, numbers or text"
                          : "the filter's window is in ticks, so times are numbers",
        ", and not ", array.type == KeyType::kHashes ? "hashes" : NameOfKeys(array.type)));
  }
  WORMHASH_RETURN_IF_ERROR(status);
  for (size_t row = 0; !has_read_a_time_ && row < times_.size(); ++row) {
    has_read_a_time_ = times_[row] != Window::kNoTime;
    if (!has_read_a_time_ || !counts_from_1970_) continue;
    const bool is_text = HoldsStrings(array.type);
    if (is_text ? internal::ReadDate(text_at(row)).has_value() : HoldsDates(array.type)) {
      if (is_shorter_than_a_day_) doubt_ = kNoTimeOfDay;
    } else if (is_text ? internal::ReadDecimal(text_at(row)).has_value()
                       : !HoldsRichKeys(array.type)) {
      if (times_[row] < kEarliestUsualTime) doubt_ = kEarlyTime;
    }
  }
  return absl::MakeConstSpan(times_);
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash
