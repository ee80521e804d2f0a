// Function attributes for the headers. Most of them keep inline functions safe when the source
// files of one program are compiled with different -march flags.

#ifndef WORMHASH_INTERNAL_INLINE_H_
#define WORMHASH_INTERNAL_INLINE_H_

// WORMHASH_INLINE forces inlining of the internal functions that hash a key and access its bits. No
// out-of-line copy is emitted, so the linker cannot make one source file call a copy that another
// file compiled for a newer processor.
#if defined(__GNUC__) || defined(__clang__)
#define WORMHASH_INLINE inline __attribute__((always_inline))
#define WORMHASH_INLINE_LAMBDA __attribute__((always_inline))
#else
#define WORMHASH_INLINE inline
#define WORMHASH_INLINE_LAMBDA
#endif

// WORMHASH_ENTRY takes the place of WORMHASH_INLINE on public member functions. A user may take the
// address of such a function, which emits an out-of-line copy. An ABI tag adds the enabled
// instruction sets to the copy's symbol name, so the linker keeps copies with different flags
// apart. On GCC inlining is not forced, because forcing it fails in a caller with a target
// attribute. Microsoft's symbol names have no ABI tags, and Clang omits __GNUC__ when it uses them.
#if !defined(__GNUC__)
#define WORMHASH_ENTRY WORMHASH_INLINE
#elif defined(__clang__)
#define WORMHASH_ENTRY inline __attribute__((always_inline, abi_tag(WORMHASH_FEATURES)))
#else
#define WORMHASH_ENTRY inline __attribute__((abi_tag(WORMHASH_FEATURES)))
#endif

// WORMHASH_APART is like WORMHASH_ENTRY, but keeps the function out of its callers where an ABI tag
// makes that safe. A loop then has all the registers to itself, and the callers stay small.
#if defined(__GNUC__)
#define WORMHASH_APART __attribute__((noinline, abi_tag(WORMHASH_FEATURES)))
#else
#define WORMHASH_APART WORMHASH_INLINE
#endif

// WORMHASH_FEATURES is the list of ABI tags for WORMHASH_ENTRY. Each tag is a string made from the
// compiler's feature macros. For example, __AVX2__ contributes "1" if AVX2 is enabled and
// "__AVX2__" if it is not, so different flags give different tags.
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

// These two macros say which vector code the single-key functions may inline. On Windows, GCC does
// not align the stack for AVX vectors, so such code can crash (GCC bug 54412). There the functions
// act as if AVX were off, unless the program defines WORMHASH_UNALIGNED_VECTOR_MOVES to say that it
// is compiled with -Wa,-muse-unaligned-vector-move and -fno-lto.
#if !defined(_WIN32) || defined(__clang__) || defined(WORMHASH_UNALIGNED_VECTOR_MOVES)
#if defined(__AVX2__)
#define WORMHASH_INLINES_AVX2
#endif
#if defined(__AVX512DQ__)
#define WORMHASH_INLINES_AVX512
#endif
#endif

// WORMHASH_BORROWS marks a parameter that the function's result points into, so that Clang can warn
// if the result outlives a temporary argument. After a member function's parameter list, it marks
// `*this`.
#if defined(__has_cpp_attribute)
#if __has_cpp_attribute(clang::lifetimebound)
#define WORMHASH_BORROWS [[clang::lifetimebound]]
#endif
#endif
#if !defined(WORMHASH_BORROWS)
#define WORMHASH_BORROWS
#endif

#endif  // WORMHASH_INTERNAL_INLINE_H_
