// AVX2 and AVX-512 code that inserts or queries one key in a sectorized Bloom filter. Each SIMD
// lane handles one sector of the key's block. A "pick" is the position of the key's bit in a
// sector, and the parameters `first` and `second` each hold eight picks, one in each byte.

#ifndef WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_X86_H_
#define WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_X86_H_

#include <cstdint>

#include "wormhash/internal/layouts/sector_picks.h"
#include "wormhash/internal/x86.h"

namespace wormhash::internal {

// With AVX2, a block is handled as one or two 32-byte vectors, called halves. Each lane uses the
// key's bit position in its sector as a shift count.
template <int Probes>
struct Avx2Sectors {
  static constexpr int kHalves = Probes == 4 ? 1 : 2;
  static constexpr uint64_t kPickBits = Probes == 16 ? kOneOf32 : kOneOf64;

  // Picks holds a key's bit positions, one in each byte, masked by kPickBits and repeated in every
  // 64-bit lane. `first` is for sectors 0 to 7, and `second` is for sectors 8 to 15, if they exist.
  struct Picks {
    U64x4 first;
    U64x4 second;
  };

  WORMHASH_AVX2 static Picks PicksOf(uint64_t first) {
    const U64x4 bits = U64x4{} + kPickBits;
    return {first & bits, SecondPicks(first) & bits};
  }

  // Returns the shift counts for one half of the block: each lane holds the key's bit position in
  // one sector. The shuffle moves one byte of `picks` to the bottom of each lane, and zeroes the
  // lane's other bytes (a shuffle index of 0xff gives 0).
  WORMHASH_AVX2 static __m256i Counts(const Picks& picks, int half) {
    if constexpr (Probes == 16) {
      const U32x8 bytes = U32x8{0, 1, 2, 3, 4, 5, 6, 7} | ~0xffU;
      return _mm256_shuffle_epi8(__m256i(half == 0 ? picks.first : picks.second), __m256i(bytes));
    } else {
      const U64x4 bytes = (U64x4{0, 1, 2, 3} + static_cast<uint64_t>(4 * half)) | ~uint64_t{0xff};
      return _mm256_shuffle_epi8(__m256i(picks.first), __m256i(bytes));
    }
  }

  WORMHASH_AVX2 static __m256i Ones() {
    return Probes == 16 ? _mm256_set1_epi32(1) : _mm256_set1_epi64x(1);
  }

  WORMHASH_AVX2 static void Set(uint64_t* block, const Picks& picks) {
    auto* halves = reinterpret_cast<__m256i*>(block);
    for (int half = 0; half < kHalves; ++half) {
      // Each lane holds a single 1, at the key's position in that lane's sector.
      const __m256i bits = Probes == 16 ? _mm256_sllv_epi32(Ones(), Counts(picks, half))
                                        : _mm256_sllv_epi64(Ones(), Counts(picks, half));
      _mm256_storeu_si256(halves + half, _mm256_loadu_si256(halves + half) | bits);
    }
  }

  // Returns whether the key's bit is set in every sector.
  WORMHASH_AVX2 static bool Has(const uint64_t* block, const Picks& picks) {
    __m256i all = _mm256_set1_epi8(-1);
    for (int half = 0; half < kHalves; ++half) {
      const __m256i sectors = _mm256_loadu_si256(reinterpret_cast<const __m256i_u*>(block) + half);
      // The shift moves the key's bit in each sector to the bottom of the lane.
      all &= Probes == 16 ? _mm256_srlv_epi32(sectors, Counts(picks, half))
                          : _mm256_srlv_epi64(sectors, Counts(picks, half));
    }
    return _mm256_testc_si256(all, Ones()) != 0;
  }

  WORMHASH_AVX2 static void Insert(uint64_t* block, uint64_t first) { Set(block, PicksOf(first)); }
  WORMHASH_AVX2 static bool Contains(const uint64_t* block, uint64_t first) {
    return Has(block, PicksOf(first));
  }
};

// With AVX-512, one vector holds a whole block. The code rotates instead of shifting. A rotation
// ignores the upper bits of its count, so the bit positions need not be masked.
template <int Probes>
struct Avx512Sectors {
  // Returns a vector in which the lowest byte of lane i holds the key's bit position in sector i.
  WORMHASH_AVX512 static __m512i Counts(uint64_t first, uint64_t second) {
    if constexpr (Probes == 16) {
      return _mm512_maskz_cvtepu8_epi32(
          0xffff, _mm_set_epi64x(static_cast<int64_t>(second), static_cast<int64_t>(first)));
    } else {
      return __m512i(first >> U64x8{0, 8, 16, 24, 32, 40, 48, 56});
    }
  }

  // Returns a block in which only the key's bits are set, one in each lane.
  WORMHASH_AVX512 static __m512i Mask(uint64_t first, uint64_t second) {
    return Probes == 16
               ? _mm512_maskz_rolv_epi32(0xffff, _mm512_set1_epi32(1), Counts(first, second))
               : _mm512_maskz_rolv_epi64(0xff, _mm512_set1_epi64(1), Counts(first, second));
  }

  WORMHASH_AVX512 static void Set(uint64_t* block, __m512i mask) {
    _mm512_storeu_si512(block, _mm512_loadu_si512(block) | mask);
  }
  // Returns a bit mask of the sectors in which the key's bit is 0. The key passes if there is none.
  WORMHASH_AVX512 static auto Misses(const uint64_t* block, __m512i mask) {
    if constexpr (Probes == 16) {
      return _mm512_testn_epi32_mask(mask, _mm512_loadu_si512(block));
    } else {
      return _mm512_testn_epi64_mask(mask, _mm512_loadu_si512(block));
    }
  }

  WORMHASH_AVX512 static void Insert(uint64_t* block, uint64_t first) {
    Set(block, Mask(first, SecondPicks(first)));
  }
  WORMHASH_AVX512 static bool Contains(const uint64_t* block, uint64_t first) {
    return Misses(block, Mask(first, SecondPicks(first))) == 0;
  }
};

template <>
struct Avx512Sectors<4> : Avx2Sectors<4> {};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_SECTORIZED_X86_H_
