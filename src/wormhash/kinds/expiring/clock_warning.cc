// The message text for each cause of a ClockWarning.

#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/time/civil_time.h"
#include "wormhash/clock.h"

namespace wormhash {

namespace {

std::string DateOf(uint64_t milliseconds) {
  return absl::FormatCivilTime(absl::CivilSecond(1970) +
                               static_cast<int64_t>(milliseconds / 1000)) +
         "Z";
}

}  // namespace

std::string ClockWarning::ToString(std::string_view reset) const {
  const absl::string_view how(reset.data(), reset.size());
  const double seconds =
      static_cast<double>(std::max(time, expected) - std::min(time, expected)) / 1000;
  const std::string apart = seconds < 10 ? absl::StrCat(seconds, " seconds")
                                         : absl::StrCat(static_cast<uint64_t>(seconds), " seconds");
  switch (cause) {
    case kSystemClockStepped:
      return absl::StrCat("the system's clock stepped ", apart,
                          time > expected ? " ahead" : " back",
                          "; keys go on expiring by the time that really passes. If the date is "
                          "now wrong, correct it before the filter is saved");
    case kAheadOfSystem:
      return absl::StrCat("the filter's time is ", apart,
                          " ahead of the system's clock, so its keys do not age while it lies in "
                          "a file; correct the system's clock, or else the filter's with ",
                          how);
    case kUnionAheadOfSystem:
      return absl::StrCat("one of the united filters has a time ", apart,
                          " ahead of the system's clock, and the union takes that time; correct "
                          "the clock that is wrong, and then the filter's with ",
                          how);
    case kTimesLag:
      return absl::StrCat("the time ", time, " lags many windows behind the filter's clock, ",
                          expected,
                          ", which does not go back, so nothing expires until the times catch up; "
                          "if that came from a "
                          "time in another unit, set the clock right with ",
                          how);
    case kRowIsLate:
      return absl::StrCat(
          "the time ", DateOf(time), " is more than a window before the filter's clock, ",
          DateOf(expected),
          "; the clock does not go back, so late rows all count as coming at its time. Give logs "
          "oldest first, and if a wrong time has moved the clock, start a new filter without it");
    case kTimeJumped:
      return absl::StrCat("the filter's clock jumped from ", expected, " to ", time,
                          ", which looks like a time in another unit, and the earlier keys have "
                          "expired; keep to one unit, and set the clock right with ",
                          how);
    case kKeysHadNoTime:
      return absl::StrCat(
          "the keys that were added before the filter's clock was first set had "
          "the time 0, and have expired at the time ",
          time, "; advance the clock before adding keys, or first set it with ", how,
          ", which keeps them");
    case kTicksAreNotTime:
      return absl::StrCat(
          "the filter's window is in ticks of another program's clock, or in event time, which the "
          "system's clock cannot move, so keys get the time ",
          expected, " and nothing expires; use a filter whose window is in real time");
    case kInsertsAreNotTime:
      return absl::StrCat(
          "the filter's window counts inserts and not time, so moving its clock "
          "from ",
          expected, " to ", time,
          " has expired keys as that many inserts would; let the inserts move it");
    case kCountsDiffer:
      return absl::StrCat("the united filters have counted ", time, " and ", expected,
                          " lines or other inserts, which is no common clock; the union takes the "
                          "larger count, so it forgets the other's keys sooner or at once. Give a "
                          "window of inserts one writer at a time");
  }
  return "the filter's clock may be wrong";
}

}  // namespace wormhash
