// The command's side of an expiring filter's clock. It passes the system's time to the library, and
// shows what the library says of it.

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

// Shows the warnings that the clock of the filter called `name` has left.
inline void WarnOfClock(const std::string& name, AnyFilterView filter) {
  while (const std::optional<ClockWarning> warning = filter.TakeClockWarning())
    Warn(DescribeClockWarning(name, *warning));
}

// Brings an AnyFilter or its view to the present, and shows any warning.
template <typename Filter>
absl::Status FollowClock(const std::string& name, Filter& filter) {
  absl::Status status = filter.FollowClock(SystemTime::Now());
  WarnOfClock(name, filter);
  return status;
}

// Warns if the filter is ahead of the system's clock, and leaves any other filter at its own time.
// This is for a command whose output depends only on the files that it reads.
inline absl::Status CheckClock(const std::string& name, AnyFilterView filter) {
  return filter.now() > SystemTime::Now().unix_milliseconds ? FollowClock(name, filter)
                                                            : absl::OkStatus();
}

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_CLOCK_H_
