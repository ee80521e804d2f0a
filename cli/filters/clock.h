// The command's side of an expiring filter's clock.

#ifndef WORMHASH_CLI_FILTERS_CLOCK_H_
#define WORMHASH_CLI_FILTERS_CLOCK_H_

#include <chrono>

#include "wormhash/any_filter_view.h"
#include "wormhash/window.h"

namespace wormhash::cli {

// Advances a filter whose window is in real time to the present. Any other stays as it is.
inline void FollowClock(AnyFilterView filter) {
  if (filter.type().window.unit == Window::kUnixMilliseconds)
    filter.AdvanceTo(Window::TimeAt(std::chrono::system_clock::now())).IgnoreError();
}

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_CLOCK_H_
