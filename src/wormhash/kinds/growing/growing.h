// The kernels of the growing filter. code_set.h explains it.

#ifndef WORMHASH_KINDS_GROWING_GROWING_H_
#define WORMHASH_KINDS_GROWING_GROWING_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "wormhash/kinds/growing/live_set.h"

namespace wormhash::internal::growing {

bool Contains(const CodeSet& set, uint64_t code);
void Query(const CodeSet& set, Codes codes, bool* answers);

enum class Outcome { kOld, kNew, kNoMemory };

// Inserts the code, and returns whether it is new.
absl::StatusOr<bool> Insert(LiveSet& set, uint64_t code);
// `are_new` may be null.
absl::Status Insert(LiveSet& set, Codes codes, bool* are_new);

}  // namespace wormhash::internal::growing

#endif  // WORMHASH_KINDS_GROWING_GROWING_H_
