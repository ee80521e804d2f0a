// Uses the parent project's own xxHash before main() runs.

#include <cstdlib>

#include "xxhash.h"

namespace {

__attribute__((constructor)) void UseXxHash() {
  if (XXH64("", 0, 0) != 0xef46db3751d8e999) std::abort();
}

}  // namespace
