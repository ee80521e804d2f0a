// The instruction sets that kernels are compiled for. Comes before any Highway
// header.
//
// SSE4 has no per-lane shifts, so it gets the portable kernels. SVE's vectors
// cannot be kept in arrays, so it gets NEON's.

#ifndef WORMHASH_SIMD_TARGETS_H_
#define WORMHASH_SIMD_TARGETS_H_

// From Highway 1.0.4 on, HWY_NEON implies AES, which no kernel needs and not
// every processor or compiler offers. Plain NEON is the next bit, which 1.0.3
// reserves and has no name for.
#define WORMHASH_NEON_TARGETS (HWY_NEON | HWY_NEON << 1)

#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS \
  (~(HWY_AVX3 | HWY_AVX2 | WORMHASH_NEON_TARGETS | HWY_EMU128 | HWY_SCALAR))

// This says whether the target being compiled has no real vectors.
#define WORMHASH_PORTABLE_TARGET (HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128)

// WORMHASH_UNROLL unrolls the loop after it, which also keeps an array of vectors in registers. It
// is off under clang's sanitizers, where it would make one file take minutes to compile.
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
