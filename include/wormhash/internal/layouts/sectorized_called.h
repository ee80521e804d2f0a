// Inserts or queries one key in a sectorized Bloom filter, for x86 callers that are compiled
// without AVX2. The code checks at run time whether the processor has AVX2.

#ifndef WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_CALLED_H_
#define WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_CALLED_H_

#include <cstdint>

#include "wormhash/internal/export.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/layouts/sector_picks.h"

namespace wormhash::internal {

// Does the same as Avx2Sectors<8>::Insert(). It uses inline assembly because the caller is compiled
// without AVX2, and calling an out-of-line AVX2 function would take 50% longer. Each instruction is
// written in both AT&T and Intel syntax.
WORMHASH_INLINE void InsertInAssembly(uint64_t* block, uint64_t first) {
  // As a vpshufb control, kByte + i copies byte i to the bottom of a lane and zeroes the rest.
  constexpr uint64_t kByte = ~uint64_t{0xff};
  alignas(32) static constexpr uint64_t kConstants[3][4] = {
      {kByte, kByte + 1, kByte + 2, kByte + 3},
      {kByte + 4, kByte + 5, kByte + 6, kByte + 7},
      {1, 1, 1, 1}};
  auto& words = *static_cast<uint64_t(*)[8]>(static_cast<void*>(block));
  // clang-format off
  // The first two instructions copy the key's eight bit positions, one in each byte, to every
  // 64-bit lane of ymm0.
  asm("{vmovq %2, %%xmm0                 | vmovq xmm0, %2}\n\t"
      "{vpbroadcastq %%xmm0, %%ymm0      | vpbroadcastq ymm0, xmm0}\n\t"
      // Each lane gets one bit position: ymm1 for sectors 0 to 3, and ymm0 for sectors 4 to 7.
      "{vpshufb (%3), %%ymm0, %%ymm1     | vpshufb ymm1, ymm0, [%3]}\n\t"
      "{vpshufb 32(%3), %%ymm0, %%ymm0   | vpshufb ymm0, ymm0, [%3 + 32]}\n\t"
      // Each lane becomes 1 << position.
      "{vmovdqu 64(%3), %%ymm2           | vmovdqu ymm2, [%3 + 64]}\n\t"
      "{vpsllvq %%ymm1, %%ymm2, %%ymm1   | vpsllvq ymm1, ymm2, ymm1}\n\t"
      "{vpsllvq %%ymm0, %%ymm2, %%ymm0   | vpsllvq ymm0, ymm2, ymm0}\n\t"
      // Each lane is ORed with its sector of the block, and the result is stored back.
      "{vpor (%1), %%ymm1, %%ymm1        | vpor ymm1, ymm1, [%1]}\n\t"
      "{vpor 32(%1), %%ymm0, %%ymm0      | vpor ymm0, ymm0, [%1 + 32]}\n\t"
      "{vmovdqu %%ymm1, (%1)             | vmovdqu [%1], ymm1}\n\t"
      "{vmovdqu %%ymm0, 32(%1)           | vmovdqu [%1 + 32], ymm0}\n\t"
      "vzeroupper"
      : "+m"(words)
      : "r"(block), "r"(first & kOneOf64), "r"(kConstants)
      : "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7",
        "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15");
  // clang-format on
}

// These tables point to out-of-line functions, and are indexed by probes / 8. They start out with
// scalar functions, which a static initialiser replaces if the processor has AVX2. Calling the AVX2
// code is twice as fast as running inline scalar code.
WORMHASH_EXPORT_DATA extern void (*sector_inserts[3])(uint64_t* block, uint64_t first);
WORMHASH_EXPORT_DATA extern bool (*sector_queries[3])(const uint64_t* block, uint64_t first);

template <int Probes>
struct CalledSectors {
  WORMHASH_INLINE static void Insert(uint64_t* block, uint64_t first) {
    if (Probes == 8 && __builtin_cpu_supports("avx2")) return InsertInAssembly(block, first);
    sector_inserts[Probes / 8](block, first);
  }
  WORMHASH_INLINE static bool Contains(const uint64_t* block, uint64_t first) {
    return sector_queries[Probes / 8](block, first);
  }
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_CALLED_H_
