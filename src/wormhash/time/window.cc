#include "wormhash/window.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/system/memory.h"

namespace wormhash {

uint64_t Window::TimeAt(std::chrono::system_clock::time_point time) {
  const auto since_1970 = std::chrono::floor<std::chrono::milliseconds>(time.time_since_epoch());
  return static_cast<uint64_t>(std::max<int64_t>(since_1970.count(), 0));
}

absl::Status Window::Check() const WORMHASH_TRY {
  if (unit > kInserts)
    return absl::InvalidArgumentError(absl::StrCat("unknown unit of a window, ", unit));
  return length > 0 ? absl::OkStatus()
                    : absl::InvalidArgumentError("a window of 0 would remember nothing");
}
WORMHASH_CATCH_NO_MEMORY

std::string Window::ToString() const {
  if (unit != kUnixMilliseconds)
    return absl::StrCat(length, unit == kInserts ? " inserts" : " ticks");
  constexpr std::pair<uint64_t, const char*> kUnits[] = {
      {3600000, "h"}, {60000, "min"}, {1000, "s"}};
  for (const auto& [milliseconds, name] : kUnits) {
    if (length % milliseconds == 0) return absl::StrCat(length / milliseconds, name);
  }
  return absl::StrCat(length, "ms");
}

}  // namespace wormhash
