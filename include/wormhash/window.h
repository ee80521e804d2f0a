// How long an expiring filter remembers a key, and in what unit its clock counts.
//
//   wormhash::Window day{24 * 3600 * 1000, wormhash::Window::kUnixMilliseconds};
//   auto filter = wormhash::ExpiringFilter<>::ForWindow(day, /*fp_rate=*/1e-6);

#ifndef WORMHASH_WINDOW_H_
#define WORMHASH_WINDOW_H_

#include <chrono>
#include <cstdint>
#include <string>

#include "absl/status/status.h"

namespace wormhash {

struct Window {
  // The values are part of the file format.
  enum Unit : uint8_t {
    kTicks = 0,  // The caller's own clock, which may count anything.
    // Milliseconds since 1970, as TimeAt() gives them. FollowClock() keeps such a filter on
    // the system's clock, as the command and Python do. It refuses inserts while its time is 0.
    kUnixMilliseconds = 1,
    // Each insert that succeeds, of a new key or an old one, advances the clock by one. After one
    // that fails, keys that are present do not count until a new one goes in, since they may be a
    // retry.
    kInserts = 2,
  };

  // Returns the time in kUnixMilliseconds, or 0 for one before 1970.
  static uint64_t TimeAt(std::chrono::system_clock::time_point time);

  // Returns an error for a length of 0 or an unknown unit.
  absl::Status Check() const;
  // Returns words such as "3600 ticks", "24h" or "1000 inserts".
  std::string ToString() const;

  friend bool operator==(Window a, Window b) { return a.length == b.length && a.unit == b.unit; }
  friend bool operator!=(Window a, Window b) { return !(a == b); }

  uint64_t length = UINT64_MAX;  // By default, no key ever expires.
  Unit unit = kTicks;
};

}  // namespace wormhash

#endif  // WORMHASH_WINDOW_H_
