// The kernels of the growing filter. code_set.h explains it.

#ifndef WORMHASH_CODES_UNTAGGED_H_
#define WORMHASH_CODES_UNTAGGED_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "wormhash/codes/mutable_set.h"

namespace wormhash::internal::codes {

bool Contains(const CodeSet& set, uint64_t code);
void Query(const CodeSet& set, Codes codes, bool* answers);

enum class Outcome { kOld, kNew, kNoMemory };

// Inserts the code, and returns whether it is new.
absl::StatusOr<bool> Insert(MutableSet& set, uint64_t code);
// `are_new` may be null.
absl::Status Insert(MutableSet& set, Codes codes, bool* are_new);

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_UNTAGGED_H_
