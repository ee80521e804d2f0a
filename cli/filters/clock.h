// Helpers that give an expiring filter the system's time, and print its warnings about the clock.

#ifndef WORMHASH_CLI_FILTERS_CLOCK_H_
#define WORMHASH_CLI_FILTERS_CLOCK_H_

#include <optional>
#include <string>

#include "absl/status/status.h"
#include "wormhash/any_filter_view.h"
#include "wormhash/cli/output/output.h"
#include "wormhash/clock.h"

namespace wormhash::cli {

inline std::string DescribeClockWarning(const std::string& name, const ClockWarning& warning) {
  return name + ": " + warning.ToString("`wormhash merge FILTER FILTER --reset-clock`");
}

// Prints the pending clock warnings of `filter`, each prefixed with `name`.
inline void WarnOfClock(const std::string& name, AnyFilterView filter) {
  while (const std::optional<ClockWarning> warning = filter.TakeClockWarning())
    Warn(DescribeClockWarning(name, *warning));
}

// Advances an AnyFilter or an AnyFilterView to the system's time, and prints any clock warnings.
template <typename Filter>
absl::Status FollowClock(const std::string& name, Filter& filter) {
  absl::Status status = filter.FollowClock(SystemTime::Now());
  WarnOfClock(name, filter);
  return status;
}

// Warns, through FollowClock(), if the filter's time is ahead of the system clock. An older filter
// is not advanced to the present, so that a command's output depends only on its input files.
inline absl::Status CheckClock(const std::string& name, AnyFilterView filter) {
  return filter.now() > SystemTime::Now().unix_milliseconds ? FollowClock(name, filter)
                                                            : absl::OkStatus();
}

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_CLOCK_H_
