// What the layouts' x86 vector code shares. A function with one of these marks
// can be inlined wherever the flags, or a target attribute, allow its instructions.

#ifndef WORMHASH_INTERNAL_X86_H_
#define WORMHASH_INTERNAL_X86_H_

#include <immintrin.h>

#include <cstdint>

#include "wormhash/internal/inline.h"

#define WORMHASH_AVX2 __attribute__((target("avx2"))) WORMHASH_INLINE
#define WORMHASH_AVX512 __attribute__((target("avx512f,avx512dq"))) WORMHASH_INLINE

namespace wormhash::internal {

// GCC's vector types have operators. They also avoid the intrinsics that GCC 12
// wrongly reports as reading an unset value.
using U64x8 = uint64_t __attribute__((vector_size(64)));
using U64x4 = uint64_t __attribute__((vector_size(32)));
using U32x16 = uint32_t __attribute__((vector_size(64)));
using U32x8 = uint32_t __attribute__((vector_size(32)));

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_X86_H_
