// Fuzzes the readers of dates, timestamps and decimals. Whatever they accept must have the value
// that Abseil gives it, and whatever they refuse must get a reason.

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "absl/strings/numbers.h"
#include "absl/time/time.h"
#include "wormhash/text/value_text.h"

namespace {

namespace internal = wormhash::internal;

void Require(bool holds) {
  if (!holds) std::abort();
}

void CheckDate(const std::string& text) {
  const std::optional<int32_t> days = internal::ReadDate(text);
  if (!days) return Require(!internal::WhyNoDate(text).empty());
  absl::CivilDay day;
  Require(internal::ReadTimestamp(text)->seconds == int64_t{*days} * 86'400);
  Require(text.size() == 8 ||
          (absl::ParseCivilTime(text, &day) && day - absl::CivilDay(1970) == *days));
}

void CheckTimestamp(const std::string& text) {
  const std::optional<internal::UnixTime> time = internal::ReadTimestamp(text);
  if (!time) return Require(!internal::WhyNoTimestamp(text).empty());
  Require(time->nanoseconds < 1'000'000'000);
  // Abseil drops the fraction of a leap second, so those are left out.
  absl::Time theirs;
  if (text.find(":60") != text.npos || !absl::ParseTime(absl::RFC3339_full, text, &theirs, nullptr))
    return;
  const timespec expected = absl::ToTimespec(theirs);
  Require(time->seconds == expected.tv_sec && time->nanoseconds == expected.tv_nsec);
}

void CheckLogTimestamp(const std::string& text) {
  const std::optional<internal::UnixTime> time = internal::ReadLogTimestamp(text);
  absl::Time theirs;
  if (time && absl::ParseTime("[%d/%b/%Y:%H:%M:%S %z]", text, &theirs, nullptr))
    Require(time->seconds == absl::ToUnixSeconds(theirs));
}

void CheckDecimal(const std::string& text) {
  const std::optional<wormhash::Decimal> number = internal::ReadDecimal(text);
  if (!number) return Require(!internal::WhyNoDecimal(text).empty());
  double theirs = 0;
  Require(absl::SimpleAtod(text, &theirs));
  if (std::abs(number->scale()) > 200) return;
  const double ours = static_cast<double>(number->magnitude()) * std::pow(10, -number->scale());
  Require(std::fabs((number->is_negative() ? -ours : ours) - theirs) <= 1e-12 * ours);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data,
                                      size_t size) {  // NOLINT(readability-identifier-naming)
  const std::string text(data, data + size);
  CheckDate(text);
  CheckTimestamp(text);
  CheckLogTimestamp(text);
  CheckDecimal(text);
  return 0;
}
