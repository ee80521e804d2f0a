// The warning for a filter that is filled past its promise.

#ifndef WORMHASH_CLI_FILTERS_PROMISE_H_
#define WORMHASH_CLI_FILTERS_PROMISE_H_

#include <optional>
#include <string>

#include "wormhash/any_filter.h"

namespace wormhash::cli {

inline constexpr double kDefaultFpRate = 0.01;

// The most keys that the filter holds at the rate, which is inferred if not given.
uint64_t CapacityOf(const AnyFilter& filter, std::optional<double> fp_rate);

// Warns, with the rate that it now has, if a Bloom filter holds clearly more
// keys than `fp_rate` allows. A file does not record its rate, so that equal
// filters are equal bytes; without one, this infers it from the shape.
void WarnIfOverfilled(const std::string& path, const AnyFilter& filter,
                      std::optional<double> fp_rate);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_PROMISE_H_
