// The trial of a user's own filter, which is given strings and hashes them itself.

#ifndef WORMHASH_SIMULATOR_STRING_TRIAL_H_
#define WORMHASH_SIMULATOR_STRING_TRIAL_H_

#include <cstdint>
#include <memory>

#include "wormhash/internal/simulated.h"
#include "wormhash/simulator/runner.h"
#include "wormhash/simulator/string_keys.h"

namespace wormhash::simulation {

// A trial needs at most about this much memory for each key, not counting the user's filter.
inline constexpr uint64_t kBytesOfAStringKey = 320;

// Returns a Trial that gives `make` a list of `keys` keys of `pattern`. A false negative is an
// error that names the key. `make` and `pattern` must outlive the Trial.
std::unique_ptr<Trial> NewStringTrial(const internal::FilterMaker& make,
                                      const StringPattern& pattern, uint64_t keys);

}  // namespace wormhash::simulation

#endif  // WORMHASH_SIMULATOR_STRING_TRIAL_H_
