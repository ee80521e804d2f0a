// Compiles the xxHash library into the including file, as functions that only that file can see.
// Users therefore need not link xxHash, and may link any release of their own.

#ifndef WORMHASH_HASHING_INLINE_XXHASH_H_
#define WORMHASH_HASHING_INLINE_XXHASH_H_

#ifndef XXH_INLINE_ALL
#define XXH_INLINE_ALL
#endif
// A parent project may define these for every target, to trim its own copy.
#undef XXH_NO_LONG_LONG
#undef XXH_NO_STREAM
#undef XXH_NO_XXH3
// GCC 12 wrongly warns of an unset value inside its own AVX-512 intrinsics, which xxHash uses.
#pragma GCC diagnostic push
#if __GNUC__ == 12 && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include "xxhash.h"
#pragma GCC diagnostic pop

static_assert(XXH_VERSION_NUMBER >= 800,
              "wormhash needs xxHash 0.8.0 or later, because XXH3 gave other hashes before it");

#endif  // WORMHASH_HASHING_INLINE_XXHASH_H_
