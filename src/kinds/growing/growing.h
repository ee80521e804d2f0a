// The growing filter. code_set.h explains it.

#ifndef WORMHASH_SRC_KINDS_GROWING_GROWING_H_
#define WORMHASH_SRC_KINDS_GROWING_GROWING_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "src/core/factory.h"
#include "src/kinds/growing/live_set.h"

namespace wormhash::internal {

const Sizing& GrowingSizing();

namespace growing {

// Returns the fewest bits of a code that keep the rate up to the ceiling.
absl::StatusOr<int> CodeBitsFor(uint64_t ceiling, double fp_rate);

// Returns the shape of an empty set.
Shape EmptyShape(int code_bits);

bool Contains(const CodeSet& set, uint64_t code);
void Query(const CodeSet& set, const HashStream& hashes, bool* answers);

enum class Outcome { kOld, kNew, kNoMemory };

// Inserts the code, and returns whether it is new.
absl::StatusOr<bool> Insert(LiveSet& set, uint64_t code);
// `are_new` may be null.
absl::Status Insert(LiveSet& set, const HashStream& hashes, bool* are_new);

}  // namespace growing
}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_KINDS_GROWING_GROWING_H_
