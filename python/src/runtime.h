// Helpers that turn an absl::Status into a Python exception, and that run code without the GIL.

#ifndef WORMHASH_PYTHON_SRC_RUNTIME_H_
#define WORMHASH_PYTHON_SRC_RUNTIME_H_

#include <cstddef>
#include <string>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "nanobind/nanobind.h"

namespace wormhash::python {

namespace nb = nanobind;

// A call with fewer keys than this keeps the GIL, because releasing and reacquiring the GIL could
// take longer than the work itself.
inline constexpr size_t kFewKeys = 256;

// The operation that returned a status. It affects which Python exception is raised, because the
// same status code can mean either a full disk or a failed allocation.
enum class Doing { kComputing, kLoading, kSaving };

// Throws unless `status` is OK. Does not need the GIL.
void Check(const absl::Status& status, Doing doing = Doing::kComputing);

// Like Check(), for the status of a KeyParser that was given text. Its message describes the text,
// as in "not a UUID", so this makes a sentence of it.
void CheckKey(const absl::Status& status);

template <typename T>
T Take(absl::StatusOr<T> result, Doing doing = Doing::kComputing) {
  Check(result.status(), doing);
  return *std::move(result);
}

// Registers a nanobind translator that turns Check()'s exceptions into Python exceptions.
void RegisterErrors();

// Throws ImportError if the GIL is disabled, because short operations on a filter take no other
// lock. A free-threaded Python enables the GIL on importing this module, unless told not to.
void RequireGil();

// Runs `work` with the GIL released. `work` may throw, but must not touch a Python object.
void WithoutGil(absl::FunctionRef<void()> work);

// Converts a str, bytes or os.PathLike object to a path in the file system's encoding.
std::string PathOf(nb::handle path);

// Runs Python's pending signal handlers, and throws what they raise, such as KeyboardInterrupt.
void CheckSignals();

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_RUNTIME_H_
