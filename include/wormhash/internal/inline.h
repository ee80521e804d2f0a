// Attributes for the headers. Most are for inlining that is safe when the files of one program have
// different -march flags.

#ifndef WORMHASH_INTERNAL_INLINE_H_
#define WORMHASH_INTERNAL_INLINE_H_

// WORMHASH_INLINE marks the internal code between a key and its bits. No out-of-line copy is
// emitted, so the linker cannot give one file the code that another compiled for a newer processor.
#if defined(__GNUC__)
#define WORMHASH_INLINE inline __attribute__((always_inline))
#define WORMHASH_INLINE_LAMBDA __attribute__((always_inline))
#else
#define WORMHASH_INLINE inline
#define WORMHASH_INLINE_LAMBDA
#endif

// For the public member functions on that path. A user may take their address,
// which emits a copy, so their symbol names the instructions that the copy may
// use. GCC refuses to force them into a function with a target attribute of its
// own, so there the inlining is left to the compiler.
#if !defined(__GNUC__)
#define WORMHASH_ENTRY inline
#elif defined(__clang__)
#define WORMHASH_ENTRY inline __attribute__((always_inline, abi_tag(WORMHASH_FEATURES)))
#else
#define WORMHASH_ENTRY inline __attribute__((abi_tag(WORMHASH_FEATURES)))
#endif

// WORMHASH_ENTRY gives a function a symbol that names the instruction sets in use. A feature's
// macro expands to 1, or else stays its own name, and either is pasted into that symbol.
#if defined(__x86_64__)
#define WORMHASH_FEATURES                                                                 \
  WORMHASH_TAG(__SSE3__, __SSSE3__, __SSE4_1__, __SSE4_2__, __POPCNT__, __AVX__),         \
      WORMHASH_TAG(__AVX2__, __BMI__, __BMI2__, __LZCNT__, __MOVBE__, __XOP__),           \
      WORMHASH_TAG(__AVX512F__, __AVX512VL__, __AVX512DQ__, __AVX512BW__, __AVX512VBMI__, \
                   __AVX512VBMI2__),                                                      \
      WORMHASH_TAG(__GFNI__, __AVX512VPOPCNTDQ__, __APX_F__, __TBM__, __PRFCHW__, __AVX10_2__)
#else
#define WORMHASH_FEATURES                                                                        \
  WORMHASH_TAG(__ARM_FEATURE_ATOMICS, __ARM_FEATURE_RCPC, __ARM_FEATURE_SVE, __ARM_FEATURE_SVE2, \
               __ARM_FEATURE_SHA3, __ARM_FEATURE_CSSC)
#endif
#define WORMHASH_TAG(a, b, c, d, e, f) WORMHASH_TAG_EXPANDED(a, b, c, d, e, f)
#define WORMHASH_TAG_EXPANDED(a, b, c, d, e, f) "w" #a #b #c #d #e #f

// WORMHASH_BORROWS marks a parameter, or after a member's parameters its object, that the result
// refers to. Clang then warns if the result outlives a temporary.
#if defined(__has_cpp_attribute)
#if __has_cpp_attribute(clang::lifetimebound)
#define WORMHASH_BORROWS [[clang::lifetimebound]]
#endif
#endif
#if !defined(WORMHASH_BORROWS)
#define WORMHASH_BORROWS
#endif

#endif  // WORMHASH_INTERNAL_INLINE_H_
