// Early returns for absl::Status, which Debian's Abseil does not provide.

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

// `target` may be a declaration, so this cannot be the body of an unbraced `if`.
#define WORMHASH_ASSIGN_OR_RETURN(target, expression) \
  WORMHASH_ASSIGN_WITH(WORMHASH_CONCAT(result_, __LINE__), target, expression)

// NOLINTBEGIN(bugprone-macro-parentheses): declarations cannot take them.
#define WORMHASH_ASSIGN_WITH(result, target, expression) \
  auto result = (expression);                            \
  if (!result.ok()) return result.status();              \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)

#define WORMHASH_CONCAT(a, b) WORMHASH_CONCAT_EXPANDED(a, b)
#define WORMHASH_CONCAT_EXPANDED(a, b) a##b

namespace wormhash::base {

// Returns the same error with its message after "subject: ", or as it is if there is no memory for
// the longer message.
inline absl::Status About(std::string_view subject, const absl::Status& status) WORMHASH_TRY {
  if (status.ok()) return status;
  return {status.code(), std::string(subject) + ": " + std::string(status.message())};
}
WORMHASH_CATCH_AND_RETURN(status)

// The library ends every message about a lack of memory with these words.
inline constexpr char kEndOfNoMemory[] = "memory for the filter";

// Returns whether the library gave this status for a lack of memory. The code alone cannot tell,
// because a full disk and a full cuckoo filter are ResourceExhausted too.
inline bool IsOutOfMemory(const absl::Status& status) {
  return absl::IsResourceExhausted(status) && absl::EndsWith(status.message(), kEndOfNoMemory);
}

}  // namespace wormhash::base

#endif  // WORMHASH_BASE_STATUS_H_
