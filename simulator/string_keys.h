// The patterns of string keys on which SimulateFilter() tries a filter. Each one exposes a
// different weakness of a hash function. Several follow the key sets of Austin Appleby's SMHasher.

#ifndef WORMHASH_SIMULATOR_STRING_KEYS_H_
#define WORMHASH_SIMULATOR_STRING_KEYS_H_

#include <cstdint>
#include <string>

#include "absl/types/span.h"

namespace wormhash::simulation {

// Every pattern has a distinct key for each counter below this number.
inline constexpr uint64_t kStringKeys = uint64_t{1} << 48;

struct StringPattern {
  const char* name;
  // Appends the key for `counter` to the empty string `key`.
  void (*write)(uint64_t counter, std::string& key);
};

absl::Span<const StringPattern> StringPatterns();

}  // namespace wormhash::simulation

#endif  // WORMHASH_SIMULATOR_STRING_KEYS_H_
