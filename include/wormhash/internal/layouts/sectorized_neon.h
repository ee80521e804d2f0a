// NEON code that inserts or queries one key in a sectorized Bloom filter. Each SIMD lane handles
// one sector of the key's block.

#ifndef WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_NEON_H_
#define WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_NEON_H_

#include <arm_neon.h>

#include <cstdint>

#include "wormhash/internal/inline.h"
#include "wormhash/internal/layouts/sector_picks.h"

namespace wormhash::internal {

template <int Probes>
struct NeonSectors {
  static constexpr int kVectors = Probes == 4 ? 2 : 4;

  // Returns a mask of the key's bits in one 16-byte piece of the block. `vector` is the piece's
  // index. Each byte of `first` is the key's bit position in one sector. A NEON shift reads only
  // the lowest byte of each lane's count, so the other bytes of `counts` need not be cleared.
  WORMHASH_INLINE static uint8x16_t Mask(uint64_t first, int vector) {
    if constexpr (Probes == 16) {
      const uint64_t picks = (vector < 2 ? first : SecondPicks(first)) & kOneOf32;
      // The lowest byte of lane i holds the bit position for sector 4 * vector + i.
      const uint32x4_t counts = vdupq_n_u32(static_cast<uint32_t>(picks >> (vector % 2 * 32))) >>
                                uint32x4_t{0, 8, 16, 24};
      // Each 32-bit lane holds 1 << position.
      return vreinterpretq_u8_u32(vshlq_u32(vdupq_n_u32(1), vreinterpretq_s32_u32(counts)));
    } else {
      // The lowest byte of lane i holds the bit position for sector 2 * vector + i.
      const uint64x2_t counts = (vdupq_n_u64(first & kOneOf64) >> uint64x2_t{0, 8}) >>
                                vdupq_n_u64(static_cast<uint64_t>(16 * vector));
      // Each 64-bit lane holds 1 << position.
      return vreinterpretq_u8_u64(vshlq_u64(vdupq_n_u64(1), vreinterpretq_s64_u64(counts)));
    }
  }

  WORMHASH_INLINE static void Insert(uint64_t* block, uint64_t first) {
    auto* bytes = reinterpret_cast<uint8_t*>(block);
#pragma GCC unroll 4
    for (int i = 0; i < kVectors; ++i)
      vst1q_u8(bytes + 16 * i, vorrq_u8(vld1q_u8(bytes + 16 * i), Mask(first, i)));
  }

  WORMHASH_INLINE static bool Contains(const uint64_t* block, uint64_t first) {
    const auto* bytes = reinterpret_cast<const uint8_t*>(block);
    // `missing` gets a 1 wherever the key's mask has a 1 and the block has a 0.
    uint8x16_t missing = vdupq_n_u8(0);
#pragma GCC unroll 4
    for (int i = 0; i < kVectors; ++i)
      missing = vorrq_u8(missing, vbicq_u8(Mask(first, i), vld1q_u8(bytes + 16 * i)));
    return vmaxvq_u32(vreinterpretq_u32_u8(missing)) == 0;
  }
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_NEON_H_
