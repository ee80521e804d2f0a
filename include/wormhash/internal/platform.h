// Stops the build on platforms where the filters would not work correctly. worm.h and mixers.h work
// on every platform, and do not include this header.

#ifndef WORMHASH_INTERNAL_PLATFORM_H_
#define WORMHASH_INTERNAL_PLATFORM_H_

#if !defined(__GNUC__) && !defined(__clang__)
#error "wormhash filters need GCC or Clang"
#elif __cplusplus < 201703L
#error "wormhash needs C++17 or later; compile with -std=c++17"
#elif __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "wormhash filters need a little-endian platform"
#elif __SIZEOF_POINTER__ != 8
#error "wormhash filters need a 64-bit platform"
#endif

#endif  // WORMHASH_INTERNAL_PLATFORM_H_
