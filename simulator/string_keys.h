// The patterns of string keys on which SimulateFilter() tries a filter. Each one exposes a
// different weakness of a hash function. Several follow the key sets of Austin Appleby's SMHasher.

#ifndef WORMHASH_SIMULATOR_STRING_KEYS_H_
#define WORMHASH_SIMULATOR_STRING_KEYS_H_

#include <cstdint>
#include <string>

#include "absl/types/span.h"

namespace wormhash::simulation {

// In every pattern, any run of this many consecutive counters gives distinct keys.
inline constexpr uint64_t kStringKeys = uint64_t{1} << 32;

struct StringPattern {
  const char* name;
  // Appends the key for `counter`, which is below 2^48, to the empty string `key`. Only a counter's
  // low digits vary within one filter, so `place` is a random number for each filter, with which a
  // pattern can choose where in the key those digits go.
  void (*write)(uint64_t counter, uint64_t place, std::string& key);
};

absl::Span<const StringPattern> StringPatterns();

}  // namespace wormhash::simulation

#endif  // WORMHASH_SIMULATOR_STRING_KEYS_H_
