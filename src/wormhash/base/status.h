// Macros that return early on an error status. Debian's build of Abseil does not provide any.

#ifndef WORMHASH_BASE_STATUS_H_
#define WORMHASH_BASE_STATUS_H_

#include <string>
#include <string_view>
#include <utility>

#include "absl/base/config.h"
#include "absl/status/status.h"
#include "absl/strings/cord.h"
#include "wormhash/base/no_memory.h"

// Abseil defines this macro only in its releases, and not between them.
#if defined(ABSL_LTS_RELEASE_VERSION) && ABSL_LTS_RELEASE_VERSION < 20220623
#error "wormhash needs Abseil 20220623 or later"
#endif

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

// A full disk and a full cuckoo filter have the code ResourceExhausted, as a lack of memory does.
// So the library marks its out-of-memory errors with an empty payload of this name.
inline constexpr char kOutOfMemoryMark[] = "wormhash.OutOfMemory";

inline absl::Status OutOfMemoryError(absl::string_view message) {
  absl::Status status = absl::ResourceExhaustedError(message);
  status.SetPayload(kOutOfMemoryMark, absl::Cord());
  return status;
}

inline bool IsOutOfMemory(const absl::Status& status) {
  return status.GetPayload(kOutOfMemoryMark).has_value();
}

// Returns `status` with "<subject>: " prepended to its message. Returns `status` unchanged if it is
// OK, or if there is no memory for the longer message.
inline absl::Status About(std::string_view subject, const absl::Status& status) WORMHASH_TRY {
  if (status.ok()) return status;
  const std::string message = std::string(subject) + ": " + std::string(status.message());
  return IsOutOfMemory(status) ? OutOfMemoryError(message) : absl::Status(status.code(), message);
}
WORMHASH_CATCH_AND_RETURN(status)

}  // namespace wormhash::base

#endif  // WORMHASH_BASE_STATUS_H_
