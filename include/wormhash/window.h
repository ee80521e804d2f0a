// A Window says how long an expiring filter remembers a key, and in what unit its clock counts.
//
//   wormhash::Window day{24 * 3600 * 1000, wormhash::Window::kUnixMilliseconds};
//   auto filter = wormhash::ExpiringFilter<>::ForWindow(day, /*fp_rate=*/1e-6);

#ifndef WORMHASH_WINDOW_H_
#define WORMHASH_WINDOW_H_

#include <chrono>
#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "wormhash/internal/export.h"

namespace wormhash {

struct Window;

namespace internal {
// Every Unix timestamp since September 2001 is at least this large, in seconds or any finer unit.
inline constexpr uint64_t kEarliestDate = 1'000'000'000;

// Does the work of Window::CheckTime() for a `time` that is more than a window ahead of `now`.
WORMHASH_EXPORT absl::Status CheckLeap(const Window& window, uint64_t now, uint64_t time);
}  // namespace internal

struct Window {
  // The numeric values are part of the file format.
  enum Unit : uint8_t {
    kTicks = 0,  // Any unit that the caller chooses. AdvanceTo() moves the clock.
    // Milliseconds since 1970, as TimeAt() returns them. FollowClock() keeps the filter's clock in
    // step with the system clock, and the wormhash command and Python package call it for you. The
    // filter refuses inserts while its clock is still 0.
    kUnixMilliseconds = 1,
    // The clock counts inserts: each successful insert advances it by one, even if the key was
    // already present. The exception is after a failed insert, when the caller may be retrying a
    // batch. To avoid counting keys twice, the clock then waits for a new key.
    kInserts = 2,
    // Milliseconds since 1970, by the times of the events themselves. Each row brings its own time,
    // as in InsertColumn(keys, times), and FollowClock() does not move the clock. A log can
    // therefore be replayed at any date and any speed.
    kEventMilliseconds = 3,
  };

  // The time of a row that has none. Every insert refuses it, unless the row's key is null.
  static constexpr uint64_t kNoTime = UINT64_MAX;

  bool counts_from_1970() const { return unit == kUnixMilliseconds || unit == kEventMilliseconds; }

  // Converts `time` to milliseconds since 1970. Returns 0 if `time` is before 1970.
  WORMHASH_EXPORT static uint64_t TimeAt(std::chrono::system_clock::time_point time);

  // Returns an error if `length` is 0 or `unit` is unknown.
  WORMHASH_EXPORT absl::Status Check() const;
  // Returns InvalidArgument if a row's `time` is absurd for a clock that stands at `now`. A time is
  // absurd if it would expire every key, and cannot be real: it is over a year ahead of both `now`
  // and the system's date. In ticks, it is absurd if `now` is at least 10^9, as a Unix time is, and
  // `time` is over twice `now`. To accept such a time, advance the filter's clock to it first.
  absl::Status CheckTime(uint64_t now, uint64_t time) const {
    if (time != kNoTime && (time <= now || time - now <= length)) return absl::OkStatus();
    return internal::CheckLeap(*this, now, time);
  }
  // Returns a description such as "3600 ticks", "24h", "24h of event time" or "1000 inserts".
  WORMHASH_EXPORT std::string ToString() const;

  friend bool operator==(Window a, Window b) { return a.length == b.length && a.unit == b.unit; }
  friend bool operator!=(Window a, Window b) { return !(a == b); }

  uint64_t length = UINT64_MAX;  // By default, no key ever expires.
  Unit unit = kTicks;
};

}  // namespace wormhash

#endif  // WORMHASH_WINDOW_H_
