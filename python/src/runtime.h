// Statuses as exceptions, and work without the GIL.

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

// Fewer keys than this take less time than giving up the GIL and getting it back may.
inline constexpr size_t kFewKeys = 256;

// What was being done, since the same code can mean a full disk or full memory.
enum class Doing { kComputing, kLoading, kSaving };

// Throws unless the status is OK. Needs no GIL.
void Check(const absl::Status& status, Doing doing = Doing::kComputing);

template <typename T>
T Take(absl::StatusOr<T> result, Doing doing = Doing::kComputing) {
  Check(result.status(), doing);
  return *std::move(result);
}

// Lets Check()'s exceptions reach Python.
void RegisterErrors();

// Throws ImportError if Python runs without a GIL, which guards every filter's short work. A
// free-threaded Python turns its GIL on to import this module, unless the user has forbidden that.
void RequireGil();

// `work` may throw, but must not touch a Python object.
void WithoutGil(absl::FunctionRef<void()> work);

// Takes what open() takes as a path.
std::string PathOf(nb::handle path);

// Throws what a signal's handler has raised, such as KeyboardInterrupt.
void CheckSignals();

}  // namespace wormhash::python

#endif  // WORMHASH_PYTHON_SRC_RUNTIME_H_
