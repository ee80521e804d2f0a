// Inserts or queries one key in a sectorized Bloom filter, for x86 callers that are compiled
// without AVX2. The code checks at run time whether the processor has AVX2.

#ifndef WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_CALLED_H_
#define WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_CALLED_H_

#include <cstdint>

#include "wormhash/internal/export.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/layouts/sector_picks.h"

namespace wormhash::internal {

// The next two functions do the same as Avx2Sectors<8>. They use inline assembly because the caller
// is compiled without AVX2, and calling an out-of-line AVX2 function would take 50% longer. Each
// instruction is written in both AT&T and Intel syntax.

// As a vpshufb control, kByteToLane + i copies byte i to the bottom of a lane and zeroes the rest.
inline constexpr uint64_t kByteToLane = ~uint64_t{0xff};
alignas(32) inline constexpr uint64_t kSectorConstants[3][4] = {
    {kByteToLane, kByteToLane + 1, kByteToLane + 2, kByteToLane + 3},
    {kByteToLane + 4, kByteToLane + 5, kByteToLane + 6, kByteToLane + 7},
    {1, 1, 1, 1}};

// clang-format off
// These instructions put the key's bit position in one sector into each lane: of ymm1 for sectors 0
// to 3, and of ymm0 for sectors 4 to 7. The first two copy all eight positions to every lane.
#define WORMHASH_SPREAD_PICKS                                                                   \
  "{vmovq %[picks], %%xmm0                     | vmovq xmm0, %[picks]}\n\t"                     \
  "{vpbroadcastq %%xmm0, %%ymm0                | vpbroadcastq ymm0, xmm0}\n\t"                  \
  "{vpshufb (%[constants]), %%ymm0, %%ymm1     | vpshufb ymm1, ymm0, [%[constants]]}\n\t"       \
  "{vpshufb 32(%[constants]), %%ymm0, %%ymm0   | vpshufb ymm0, ymm0, [%[constants] + 32]}\n\t"  \
  /* Each lane then becomes 1 << position. */                                                   \
  "{vmovdqu 64(%[constants]), %%ymm2           | vmovdqu ymm2, [%[constants] + 64]}\n\t"        \
  "{vpsllvq %%ymm1, %%ymm2, %%ymm1             | vpsllvq ymm1, ymm2, ymm1}\n\t"                 \
  "{vpsllvq %%ymm0, %%ymm2, %%ymm0             | vpsllvq ymm0, ymm2, ymm0}\n\t"
// vzeroupper changes every vector register.
#define WORMHASH_EVERY_XMM                                           \
  "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7",    \
  "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15"

WORMHASH_INLINE void InsertInAssembly(uint64_t* block, uint64_t first) {
  auto& words = *static_cast<uint64_t(*)[8]>(static_cast<void*>(block));
  asm(WORMHASH_SPREAD_PICKS
      // Each lane is ORed with its sector of the block, and the result is stored back.
      "{vpor (%[block]), %%ymm1, %%ymm1     | vpor ymm1, ymm1, [%[block]]}\n\t"
      "{vpor 32(%[block]), %%ymm0, %%ymm0   | vpor ymm0, ymm0, [%[block] + 32]}\n\t"
      "{vmovdqu %%ymm1, (%[block])          | vmovdqu [%[block]], ymm1}\n\t"
      "{vmovdqu %%ymm0, 32(%[block])        | vmovdqu [%[block] + 32], ymm0}\n\t"
      "vzeroupper"
      : "+m"(words)
      : [block] "r"(block), [picks] "r"(first & kOneOf64), [constants] "r"(kSectorConstants)
      : WORMHASH_EVERY_XMM);
}

WORMHASH_INLINE bool ContainsInAssembly(const uint64_t* block, uint64_t first) {
  // The block is named as bytes, because a view's words may be unaligned.
  const auto& bytes = *static_cast<const char(*)[64]>(static_cast<const void*>(block));
  unsigned clear_bits = 0;
  // The statement is volatile so that it cannot be moved ahead of the caller's test for AVX2.
  asm volatile(
      WORMHASH_SPREAD_PICKS
      // Each lane keeps its bit only if the lane's sector has that bit.
      "{vpand (%[block]), %%ymm1, %%ymm1    | vpand ymm1, ymm1, [%[block]]}\n\t"
      "{vpand 32(%[block]), %%ymm0, %%ymm0  | vpand ymm0, ymm0, [%[block] + 32]}\n\t"
      // Subtracting 1 makes a lane negative only if it is 0. The signs are then collected.
      "{vpsubq %%ymm2, %%ymm1, %%ymm1       | vpsubq ymm1, ymm1, ymm2}\n\t"
      "{vpsubq %%ymm2, %%ymm0, %%ymm0       | vpsubq ymm0, ymm0, ymm2}\n\t"
      "{vpor %%ymm1, %%ymm0, %%ymm0         | vpor ymm0, ymm0, ymm1}\n\t"
      "{vmovmskpd %%ymm0, %[clear]          | vmovmskpd %[clear], ymm0}\n\t"
      "vzeroupper"
      : [clear] "=r"(clear_bits)
      : "m"(bytes), [block] "r"(block), [picks] "r"(first & kOneOf64),
        [constants] "r"(kSectorConstants)
      : WORMHASH_EVERY_XMM);
  return clear_bits == 0;
}
// clang-format on

#undef WORMHASH_SPREAD_PICKS
#undef WORMHASH_EVERY_XMM

// These tables point to out-of-line functions, and are indexed by probes / 8. They start out with
// scalar functions, which a static initialiser replaces if the processor has AVX2. Calling the AVX2
// code is twice as fast as running inline scalar code.
WORMHASH_EXPORT_DATA extern void (*sector_inserts[3])(uint64_t* block, uint64_t first);
WORMHASH_EXPORT_DATA extern bool (*sector_queries[3])(const uint64_t* block, uint64_t first);

template <int Probes>
struct CalledSectors {
  WORMHASH_INLINE static void Insert(uint64_t* block, uint64_t first) {
    sector_inserts[Probes / 8](block, first);
  }
  WORMHASH_INLINE static bool Contains(const uint64_t* block, uint64_t first) {
    return sector_queries[Probes / 8](block, first);
  }
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_CALLED_H_
