// Selects the instruction sets (Highway's "targets") that the batch code is compiled for. Include
// this file before any header of the Highway SIMD library.
//
// SSE4 processors run the portable code, because SSE4 cannot shift each lane by a different amount.
// SVE processors run the NEON code, because SVE vectors cannot be stored in arrays.

#ifndef WORMHASH_SIMD_TARGETS_H_
#define WORMHASH_SIMD_TARGETS_H_

// From Highway 1.0.4 on, the target HWY_NEON requires the AES instructions, which this library does
// not need and some processors and compilers lack. The target for NEON without AES is
// `HWY_NEON << 1`. Highway 1.0.3 has no name for that target, so the macro spells out the shift.
#define WORMHASH_NEON_TARGETS (HWY_NEON | HWY_NEON << 1)

#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS \
  (~(HWY_AVX3 | HWY_AVX2 | WORMHASH_NEON_TARGETS | HWY_EMU128 | HWY_SCALAR))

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
