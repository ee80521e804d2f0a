// Macros and vector types for the inline x86 code. A function marked WORMHASH_AVX2 or
// WORMHASH_AVX512 can be inlined into any caller for which those instructions are enabled, whether
// by compiler flags or by a target attribute.

#ifndef WORMHASH_INTERNAL_X86_H_
#define WORMHASH_INTERNAL_X86_H_

#include <immintrin.h>

// In Microsoft's dialect, an older Clang declares only the intrinsics that the flags enable, and
// not those that a target attribute can. Each of these headers needs the ones before it.
#if defined(_MSC_VER) && defined(__clang__)
// clang-format off
#include <bmi2intrin.h>
#include <smmintrin.h>
#include <avxintrin.h>
#include <avx2intrin.h>
#include <avx512fintrin.h>
#include <avx512vlintrin.h>
#include <avx512bwintrin.h>
#include <avx512vlbwintrin.h>
#include <avx512dqintrin.h>
#include <avx512vbmiintrin.h>
#include <avx512vbmi2intrin.h>
#include <avx512vpopcntdqintrin.h>
#include <gfniintrin.h>
// clang-format on
#endif

#include <cstdint>

#include "wormhash/internal/inline.h"

#define WORMHASH_AVX2 __attribute__((target("avx2"))) WORMHASH_INLINE
#define WORMHASH_AVX512 __attribute__((target("avx512f,avx512dq"))) WORMHASH_INLINE

namespace wormhash::internal {

// These GCC vector types support the arithmetic operators. Using the operators also avoids some
// intrinsics for which GCC 12 gives a false warning about an uninitialised value.
using U64x8 = uint64_t __attribute__((vector_size(64)));
using U64x4 = uint64_t __attribute__((vector_size(32)));
using U32x16 = uint32_t __attribute__((vector_size(64)));
using U32x8 = uint32_t __attribute__((vector_size(32)));

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_X86_H_
