// Forced inlining for everything between a key and its bits.

#ifndef WORMHASH_INTERNAL_INLINE_H_
#define WORMHASH_INTERNAL_INLINE_H_

// No out-of-line copy of such a function is emitted, so the linker cannot give
// one translation unit the code that another compiled for a newer processor.
#if defined(__GNUC__)
#define WORMHASH_INLINE inline __attribute__((always_inline))
#define WORMHASH_INLINE_LAMBDA __attribute__((always_inline))
#else
#define WORMHASH_INLINE inline
#define WORMHASH_INLINE_LAMBDA
#endif

#endif  // WORMHASH_INTERNAL_INLINE_H_
