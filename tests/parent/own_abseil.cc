// Uses the parent project's own Abseil before main() runs.

#include <cstdlib>

#include "absl/status/status.h"

namespace {

__attribute__((constructor)) void UseAbseil() {
  if (absl::NotFoundError("x").ToString() != "NOT_FOUND: x") std::abort();
}

}  // namespace
