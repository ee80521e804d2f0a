// What a table without a store says when it is asked for more than an answer.

#ifndef WORMHASH_SRC_CORE_HOLLOW_H_
#define WORMHASH_SRC_CORE_HOLLOW_H_

#include "absl/status/status.h"

namespace wormhash::internal {

inline absl::Status HollowError() {
  return absl::FailedPreconditionError("the filter was moved from, or is a failed copy");
}

}  // namespace wormhash::internal

#endif  // WORMHASH_SRC_CORE_HOLLOW_H_
