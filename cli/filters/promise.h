// Warns when a filter's false-positive rate is above its "promise", the rate it was sized for.

#ifndef WORMHASH_CLI_FILTERS_PROMISE_H_
#define WORMHASH_CLI_FILTERS_PROMISE_H_

#include <string>

#include "wormhash/promise.h"

namespace wormhash::cli {

inline constexpr double kDefaultFpRate = 0.01;

// Warns if the filter that `watch` observes is overfilled. `path` names the filter in the warning.
// `rate_was_given` is false if the watch had to infer the intended false-positive rate.
void WarnIfOverfilled(const std::string& path, PromiseWatch& watch, bool rate_was_given);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_PROMISE_H_
