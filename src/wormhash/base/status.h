// Macros that return early on an error status. Debian's build of Abseil does not provide any.

#ifndef WORMHASH_BASE_STATUS_H_
#define WORMHASH_BASE_STATUS_H_

#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/match.h"
#include "wormhash/base/no_memory.h"

#define WORMHASH_RETURN_IF_ERROR(expression) \
  if (absl::Status failure = (expression); !failure.ok()) return failure

// This macro expands to several statements, because `target` may be a declaration. Do not use it as
// the body of an `if` without braces.
#define WORMHASH_ASSIGN_OR_RETURN(target, expression) \
  WORMHASH_ASSIGN_WITH(WORMHASH_CONCAT(result_, __LINE__), target, expression)

// NOLINTBEGIN(bugprone-macro-parentheses): a declaration cannot be put in parentheses.
#define WORMHASH_ASSIGN_WITH(result, target, expression) \
  auto result = (expression);                            \
  if (!result.ok()) return result.status();              \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)

#define WORMHASH_CONCAT(a, b) WORMHASH_CONCAT_EXPANDED(a, b)
#define WORMHASH_CONCAT_EXPANDED(a, b) a##b

namespace wormhash::base {

// Returns `status` with "<subject>: " prepended to its message. Returns `status` unchanged if it is
// OK, or if there is no memory for the longer message.
inline absl::Status About(std::string_view subject, const absl::Status& status) WORMHASH_TRY {
  if (status.ok()) return status;
  return {status.code(), std::string(subject) + ": " + std::string(status.message())};
}
WORMHASH_CATCH_AND_RETURN(status)

// Every out-of-memory message from the library ends with these words.
inline constexpr char kEndOfNoMemory[] = "memory for the filter";

// Returns true if `status` is one of the library's out-of-memory errors. The status code is not
// enough to tell, because a full disk and a full cuckoo filter are also ResourceExhausted.
inline bool IsOutOfMemory(const absl::Status& status) {
  return absl::IsResourceExhausted(status) && absl::EndsWith(status.message(), kEndOfNoMemory);
}

}  // namespace wormhash::base

#endif  // WORMHASH_BASE_STATUS_H_
