// The library's version, and the SIMD instruction set that it uses. c.h has the same calls for C.

#ifndef WORMHASH_VERSION_H_
#define WORMHASH_VERSION_H_

#include "wormhash/internal/export.h"

// The version of these headers. CMakeLists.txt reads the project's version from these lines.
#define WORMHASH_VERSION_MAJOR 1
#define WORMHASH_VERSION_MINOR 4
#define WORMHASH_VERSION_PATCH 0

#ifdef __cplusplus
namespace wormhash {

// Returns the version of the library that the program is linked with, such as "1.4.0".
WORMHASH_EXPORT const char* LinkedVersion();

// Returns the instruction set that batch operations use on this processor: "avx512", "avx2", "neon"
// or "portable". Later releases may add names.
WORMHASH_EXPORT const char* KernelsInUse();

}  // namespace wormhash
#endif

#endif  // WORMHASH_VERSION_H_
