// The system's time as an expiring filter takes it, and what the filter has to say about its clock.
// The table in docs/time.md has the rules.
//
//   absl::Status followed = filter.FollowClock(wormhash::SystemTime::Now());
//   while (auto warning = filter.TakeClockWarning()) std::cerr << warning->ToString() << '\n';

#ifndef WORMHASH_CLOCK_H_
#define WORMHASH_CLOCK_H_

#include <cstdint>
#include <string>
#include <string_view>

namespace wormhash {

// A SystemTime is one reading of two clocks. A filter compares them to tell time that has passed
// from a step of the date.
struct SystemTime {
  static SystemTime Now();

  // This is the date, as Window::TimeAt() gives it. It can be set, forwards or back.
  uint64_t unix_milliseconds = 0;
  // This clock has any start, is never set, and goes on while the machine is suspended.
  uint64_t steady_milliseconds = 0;
};

// A ClockWarning says that a filter was given a time which is probably wrong. Later releases may
// add causes, and members at the end.
struct ClockWarning {
  // Each comment says what `time` and `expected` are.
  enum Cause : uint8_t {
    kSystemClockStepped,  // The system's time, and what it would be without the step.
    kAheadOfSystem,       // The filter's time, and the system's.
    kUnionAheadOfSystem,  // The later time of two united filters, and the system's.
    kTimesLag,            // The time that was given, and the filter's, which is far later.
    kTimeJumped,          // The new time, and the filter's, which seems to be in another unit.
    kKeysHadNoTime,       // The first time that was given, which expired the earlier keys, and 0.
    kTicksAreNotTime,    // The system's time, and that of a filter of ticks which cannot follow it.
    kInsertsAreNotTime,  // The time that was given to a window of inserts, and its count.
    kCountsDiffer,       // The counts of a window of inserts, and of the one that it took in.
  };

  // Returns a sentence that names the cause and the cure. Where the cure is to reset the filter's
  // clock, the sentence says to do so with `reset`, which is the caller's own name for that.
  std::string ToString(std::string_view reset = "ResetClock()") const;

  Cause cause = kSystemClockStepped;
  uint64_t time = 0;
  uint64_t expected = 0;
};

}  // namespace wormhash

#endif  // WORMHASH_CLOCK_H_
