#include "wormhash/window.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/time/civil_time.h"
#include "wormhash/clock.h"
#include "wormhash/system/memory.h"

namespace wormhash {

absl::Status internal::CheckLeap(const Window& window, uint64_t now, uint64_t time) WORMHASH_TRY {
  if (time == Window::kNoTime) return absl::InvalidArgumentError("the time is missing");
  if (!window.counts_from_1970()) {
    if (now < kEarliestDate || time / 2 <= now) return absl::OkStatus();
    return absl::InvalidArgumentError(absl::StrCat("the time ", time,
                                                   " is over twice the filter's time, ", now,
                                                   ", and would expire every key"));
  }
  constexpr uint64_t kYear = uint64_t{366} * 24 * 3600 * 1000;
  if (time - now <= kYear || time - kYear <= SystemTime::Now().unix_milliseconds)
    return absl::OkStatus();
  const absl::CivilSecond date = absl::CivilSecond(1970) + static_cast<int64_t>(time / 1000);
  return absl::InvalidArgumentError(absl::StrCat(
      "the time is in the year ", date.year(),
      ", over a year ahead of both today and the filter's clock, and would expire every key"));
}
WORMHASH_CATCH_NO_MEMORY

uint64_t Window::TimeAt(std::chrono::system_clock::time_point time) {
  const auto since_1970 = std::chrono::floor<std::chrono::milliseconds>(time.time_since_epoch());
  return static_cast<uint64_t>(std::max<int64_t>(since_1970.count(), 0));
}

absl::Status Window::Check() const WORMHASH_TRY {
  if (unit > kEventMilliseconds)
    return absl::InvalidArgumentError(absl::StrCat("unknown unit of a window, ", unit));
  return length > 0 ? absl::OkStatus()
                    : absl::InvalidArgumentError("a window of 0 would remember nothing");
}
WORMHASH_CATCH_NO_MEMORY

std::string Window::ToString() const {
  if (!counts_from_1970()) return absl::StrCat(length, unit == kInserts ? " inserts" : " ticks");
  constexpr std::pair<uint64_t, const char*> kUnits[] = {
      {3600000, "h"}, {60000, "min"}, {1000, "s"}};
  const char* const clock = unit == kEventMilliseconds ? " of event time" : "";
  for (const auto& [milliseconds, name] : kUnits) {
    if (length % milliseconds == 0) return absl::StrCat(length / milliseconds, name, clock);
  }
  return absl::StrCat(length, "ms", clock);
}

}  // namespace wormhash
