// The warning for a filter that is filled past its promise.

#ifndef WORMHASH_CLI_FILTERS_PROMISE_H_
#define WORMHASH_CLI_FILTERS_PROMISE_H_

#include <string>

#include "wormhash/promise.h"

namespace wormhash::cli {

inline constexpr double kDefaultFpRate = 0.01;

// Warns if the watched filter, whose file is `path`, is past its promise.
void WarnIfOverfilled(const std::string& path, PromiseWatch& watch, bool rate_was_given);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_PROMISE_H_
