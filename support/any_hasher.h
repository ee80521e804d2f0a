// A built-in hasher that is chosen at run time.

#ifndef WORMHASH_SUPPORT_ANY_HASHER_H_
#define WORMHASH_SUPPORT_ANY_HASHER_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/types/span.h"
#include "wormhash/internal/hasher_id.h"

namespace wormhash::support {

// xxh64, xxh3, then the mixers.
std::vector<std::string> HasherNames();

// Replaces each number by its hash, as the hasher's class would give it.
void HashNumbers(internal::HasherId id, uint64_t seed, absl::Span<uint64_t> numbers);

// XXH3 for that hasher, and XXH64 for any other.
void HashStrings(internal::HasherId id, uint64_t seed, absl::Span<const std::string_view> strings,
                 uint64_t* hashes);

}  // namespace wormhash::support

#endif  // WORMHASH_SUPPORT_ANY_HASHER_H_
