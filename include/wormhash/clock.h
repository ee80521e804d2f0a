// SystemTime gives an expiring filter the current time, and ClockWarning is how the filter reports
// a time that looks wrong. The table in docs/time.md lists the rules for these warnings.
//
//   absl::Status followed = filter.FollowClock(wormhash::SystemTime::Now());
//   while (auto warning = filter.TakeClockWarning()) std::cerr << warning->ToString() << '\n';

#ifndef WORMHASH_CLOCK_H_
#define WORMHASH_CLOCK_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "wormhash/internal/export.h"

namespace wormhash {

// A simultaneous reading of the wall clock and a monotonic clock. By comparing the two, a filter
// can tell whether time has really passed or someone has changed the system date.
struct SystemTime {
  WORMHASH_EXPORT static SystemTime Now();

  // The wall-clock time, as Window::TimeAt() returns it. It can jump forwards or backwards.
  uint64_t unix_milliseconds = 0;
  // The monotonic time. It has an arbitrary origin, is never set, and keeps running while the
  // machine is suspended.
  uint64_t steady_milliseconds = 0;
};

// A ClockWarning says that a filter was given a time which is probably wrong. Later releases may
// add causes, and members at the end.
struct ClockWarning {
  // The comment on each cause also says what the fields `time` and `expected` hold.
  enum Cause : uint8_t {
    // The system clock jumped to `time`. Without the jump, it would have read `expected`.
    kSystemClockStepped,
    // The filter's clock (`time`) is ahead of the system clock (`expected`).
    kAheadOfSystem,
    // A union took the later of two clocks (`time`), which is ahead of system time (`expected`).
    kUnionAheadOfSystem,
    // The caller passed a `time` that is far behind the filter's clock (`expected`).
    kTimesLag,
    // The filter's clock jumped from `expected` to `time`, which seems to be in a different unit.
    kTimeJumped,
    // The clock was set for the first time, to `time`, which expired the keys that had been
    // inserted while it was still 0. `expected` is 0.
    kKeysHadNoTime,
    // FollowClock() was called with the system time `time`, but it cannot move a clock that counts
    // in Window::kTicks or in event time. New keys therefore all get the timestamp `expected`.
    kTicksAreNotTime,
    // The caller advanced a clock that counts inserts (kInserts) from `expected` to `time`.
    kInsertsAreNotTime,
    // A union joined two filters whose clocks count inserts and disagree. This filter had counted
    // `time` inserts, and the other had counted `expected`.
    kCountsDiffer,
    // In event time, a row's `time` is more than a window before the filter's clock (`expected`).
    kRowIsLate,
  };

  // Returns a message that describes the problem and how to fix it. `reset` is the name of the
  // function or flag that the message recommends for resetting the filter's clock.
  WORMHASH_EXPORT std::string ToString(std::string_view reset = "ResetClock()") const;

  Cause cause = kSystemClockStepped;
  uint64_t time = 0;
  uint64_t expected = 0;
};

}  // namespace wormhash

#endif  // WORMHASH_CLOCK_H_
