// Queries and inserts for the growing filter, whose codes have no tag bits (see code_set.h).

#ifndef WORMHASH_CODES_UNTAGGED_H_
#define WORMHASH_CODES_UNTAGGED_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "wormhash/codes/mutable_set.h"

namespace wormhash::internal::codes {

bool Contains(const CodeSet& set, uint64_t code);
void Query(const CodeSet& set, Codes codes, bool* answers);

enum class Outcome { kOld, kNew, kNoMemory };

// Inserts `code`, and returns true if it was not already in the set.
absl::StatusOr<bool> Insert(MutableSet& set, uint64_t code);
// Inserts `codes`. Unless `are_new` is null, sets are_new[i] to whether codes[i] was new.
absl::Status Insert(MutableSet& set, Codes codes, bool* are_new);

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_UNTAGGED_H_
