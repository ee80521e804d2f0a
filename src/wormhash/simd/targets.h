// Sets up the Highway SIMD library, and selects the instruction sets (Highway's "targets") that the
// batch code is compiled for. Include this file before any header of Highway.
//
// SSE4 processors run the portable code, because SSE4 cannot shift each lane by a different amount.
// SVE processors run the NEON code, because SVE vectors cannot be stored in arrays.

#ifndef WORMHASH_SIMD_TARGETS_H_
#define WORMHASH_SIMD_TARGETS_H_

#include "wormhash/simd/level.h"

// Some kernels use intrinsics beyond those that Highway declares.
#if defined(__x86_64__)
#include "wormhash/internal/x86.h"
#endif

// The library uses only Highway's headers, and gives their namespace a name of its own. A program
// may therefore link any release of Highway beside it, because the two share no symbol.
#define hwy wormhash_hwy

// From Highway 1.0.4 on, the target HWY_NEON requires the AES instructions, which this library does
// not need and some processors and compilers lack. The target for NEON without AES is
// `HWY_NEON << 1`. Highway 1.0.3 has no name for that target, so the macro spells out the shift.
#define WORMHASH_NEON_TARGETS (HWY_NEON | HWY_NEON << 1)

#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS \
  (~(HWY_AVX3 | HWY_AVX2 | WORMHASH_NEON_TARGETS | HWY_EMU128 | HWY_SCALAR))

// Only x86 has more than one level in level.h.
#if !defined(__x86_64__) && !defined(HWY_COMPILE_ONLY_SCALAR) && !defined(HWY_COMPILE_ONLY_EMU128)
#undef HWY_COMPILE_ONLY_STATIC
#define HWY_COMPILE_ONLY_STATIC
#endif

// From Highway 1.1 on, the debug assertions inside base.h call the compiled library.
#undef HWY_IS_DEBUG_BUILD
#define HWY_IS_DEBUG_BUILD 0

#include "hwy/base.h"
#include "hwy/detect_targets.h"

// Highway's other assertions would otherwise call its compiled library.
#undef HWY_ABORT
#define HWY_ABORT(...) __builtin_trap()

// WORMHASH_DISPATCH(Kernel) is the version of the function HWY_NAMESPACE::Kernel that suits this
// processor. The baseline version stands in for any that Highway did not compile.
// WORMHASH_DISPATCHED_TARGET is the target that the chosen version was compiled for.
#define WORMHASH_DISPATCH(function)                                      \
  (::wormhash::internal::ForLevelInUse<&HWY_STATIC_DISPATCH(function),   \
                                       &WORMHASH_AVX2_VERSION(function), \
                                       &WORMHASH_AVX512_VERSION(function)>())
#define WORMHASH_DISPATCHED_TARGET                                              \
  (::wormhash::internal::ForLevelInUse<HWY_STATIC_TARGET, WORMHASH_AVX2_TARGET, \
                                       WORMHASH_AVX512_TARGET>())
#if HWY_TARGETS & HWY_AVX2
#define WORMHASH_AVX2_TARGET HWY_AVX2
#define WORMHASH_AVX2_VERSION(function) N_AVX2::function
#else
#define WORMHASH_AVX2_TARGET HWY_STATIC_TARGET
#define WORMHASH_AVX2_VERSION(function) HWY_STATIC_DISPATCH(function)
#endif
#if HWY_TARGETS & HWY_AVX3
#define WORMHASH_AVX512_TARGET HWY_AVX3
#define WORMHASH_AVX512_VERSION(function) N_AVX3::function
#else
#define WORMHASH_AVX512_TARGET WORMHASH_AVX2_TARGET
#define WORMHASH_AVX512_VERSION(function) WORMHASH_AVX2_VERSION(function)
#endif

// This is true while Highway is compiling its fallback target, which uses no SIMD instructions.
#define WORMHASH_PORTABLE_TARGET (HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128)

// WORMHASH_UNROLL unrolls the loop after it, which also keeps an array of vectors in registers. The
// macro is empty under clang's sanitizers, where unrolling makes a file take minutes to compile.
#if defined(__clang__)
#if __has_feature(address_sanitizer) || __has_feature(undefined_behavior_sanitizer)
#define WORMHASH_UNROLL
#endif
#endif
#ifndef WORMHASH_UNROLL
#define WORMHASH_UNROLL _Pragma("GCC unroll 16")
#endif

// GCC 12 wrongly warns of an unset value inside its own AVX-512 intrinsics.
#if __GNUC__ == 12 && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#endif  // WORMHASH_SIMD_TARGETS_H_
