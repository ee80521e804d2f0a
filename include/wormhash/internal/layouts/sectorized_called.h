// One key of the sectorized layout, for an x86 caller whose flags allow no AVX2.

#ifndef WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_CALLED_H_
#define WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_CALLED_H_

#include <cstdint>

#include "wormhash/internal/inline.h"
#include "wormhash/internal/layouts/sector_picks.h"

namespace wormhash::internal {

// Does the work of Avx2Sectors<8>::Insert(), which the compiler may not emit under these flags. A
// call to it would take half as long again. Each instruction is given in AT&T's syntax and in
// Intel's.
WORMHASH_INLINE void InsertInAssembly(uint64_t* block, uint64_t first) {
  constexpr uint64_t kByte =
      ~uint64_t{0xff};  // With an index added, this shuffle widens that byte.
  alignas(32) static constexpr uint64_t kConstants[3][4] = {
      {kByte, kByte + 1, kByte + 2, kByte + 3},
      {kByte + 4, kByte + 5, kByte + 6, kByte + 7},
      {1, 1, 1, 1}};
  auto& words = *reinterpret_cast<uint64_t(*)[8]>(block);
  // clang-format off
  asm("{vmovq %2, %%xmm0                 | vmovq xmm0, %2}\n\t"
      "{vpbroadcastq %%xmm0, %%ymm0      | vpbroadcastq ymm0, xmm0}\n\t"
      "{vpshufb (%3), %%ymm0, %%ymm1     | vpshufb ymm1, ymm0, [%3]}\n\t"
      "{vpshufb 32(%3), %%ymm0, %%ymm0   | vpshufb ymm0, ymm0, [%3 + 32]}\n\t"
      "{vmovdqa 64(%3), %%ymm2           | vmovdqa ymm2, [%3 + 64]}\n\t"
      "{vpsllvq %%ymm1, %%ymm2, %%ymm1   | vpsllvq ymm1, ymm2, ymm1}\n\t"
      "{vpsllvq %%ymm0, %%ymm2, %%ymm0   | vpsllvq ymm0, ymm2, ymm0}\n\t"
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

// A call into the library, to AVX2 code where the processor has it, is twice as fast as
// inline scalar code. The tables are indexed by probes / 8, and start out with code that
// suits any processor.
extern void (*sector_inserts[3])(uint64_t* block, uint64_t first);
extern bool (*sector_queries[3])(const uint64_t* block, uint64_t first);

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
