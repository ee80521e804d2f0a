// Stops the compiler if it has found another release of Abseil than the library was built with.
// Such a program can link, but it crashes, because Abseil's types are in the library's interface.
// CMake and pkg-config pass the library's release in WORMHASH_INTERNAL_ABSEIL_RELEASE.

#ifndef WORMHASH_INTERNAL_ABSEIL_RELEASE_H_
#define WORMHASH_INTERNAL_ABSEIL_RELEASE_H_

#include "absl/status/status.h"

#if defined(WORMHASH_INTERNAL_ABSEIL_RELEASE)
#if !defined(ABSL_LTS_RELEASE_VERSION) || \
    ABSL_LTS_RELEASE_VERSION != WORMHASH_INTERNAL_ABSEIL_RELEASE
#error "wormhash was built with another Abseil: build it with yours, found by find_package(absl)"
#endif
#endif

#endif  // WORMHASH_INTERNAL_ABSEIL_RELEASE_H_
