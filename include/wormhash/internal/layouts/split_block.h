// The split-block Bloom filter layout, from BloomFilter.md in the Parquet specification. A block is
// eight 32-bit words, and a key sets one bit in each word of one block.

#ifndef WORMHASH_INTERNAL_LAYOUTS_SPLIT_BLOCK_H_
#define WORMHASH_INTERNAL_LAYOUTS_SPLIT_BLOCK_H_

#include <cstddef>
#include <cstdint>

#include "wormhash/internal/export.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"
#include "wormhash/sizing.h"

#if defined(WORMHASH_INLINES_AVX2)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace wormhash::internal {

WORMHASH_EXPORT const Factory& SplitBlockFactory();

struct SplitBlockLayout {
  static constexpr FilterKind kKind = FilterKind::kSplitBlock;
  static constexpr auto kFactory = SplitBlockFactory;
  static constexpr bool kOnlySetsBits = true;
  static constexpr size_t kFewQueries = 16;
  static constexpr size_t kFewInserts = 24;
  static constexpr uint64_t kBlockBits = 256;
  static constexpr uint64_t kBlockWords = 4;
  static constexpr int kProbes = 8;
  alignas(32) static constexpr uint32_t kSalts[kProbes] = {0x47b6137b, 0x44974d91, 0x8824ad5b,
                                                           0xa2b7289d, 0x705495c7, 0x2df1424b,
                                                           0x9efc4947, 0x5c6bfb31};

  WORMHASH_INLINE static uint64_t* Block(const Geometry& filter, uint64_t hash) {
    return filter.words + kBlockWords * (((hash >> 32) * filter.range) >> 32);
  }

  template <typename Visit>
  WORMHASH_INLINE static void ForEachProbe(Geometry filter, uint64_t hash, Visit visit) {
    uint64_t* block = Block(filter, hash);
#pragma GCC unroll 8
    for (uint32_t i = 0; i < kProbes; ++i)
      visit(block, 32 * i + ((static_cast<uint32_t>(hash) * kSalts[i]) >> 27));
  }

  WORMHASH_INLINE static bool IsUsual(const Geometry& /*filter*/) { return true; }

  WORMHASH_INLINE static void Prefetch(const Geometry& filter, uint64_t hash) {
    __builtin_prefetch(Block(filter, hash));
  }

  WORMHASH_INLINE static void Insert(const Geometry& filter, uint64_t hash) {
#if defined(WORMHASH_INLINES_AVX2)
    auto* block = reinterpret_cast<__m256i*>(Block(filter, hash));
    _mm256_storeu_si256(block, _mm256_loadu_si256(block) | Mask(hash));
#elif defined(__SSE2__)
    auto* block = reinterpret_cast<__m128i*>(Block(filter, hash));
    _mm_storeu_si128(block, _mm_loadu_si128(block) | HalfMask(hash, kSalts));
    _mm_storeu_si128(block + 1, _mm_loadu_si128(block + 1) | HalfMask(hash, kSalts + 4));
#else
    PlainInsert<SplitBlockLayout>(filter, hash);
#endif
  }

  WORMHASH_INLINE static bool Contains(const Geometry& filter, uint64_t hash) {
#if defined(WORMHASH_INLINES_AVX2)
    const auto* block = reinterpret_cast<const __m256i*>(Block(filter, hash));
    return _mm256_testc_si256(_mm256_loadu_si256(block), Mask(hash)) != 0;
#elif defined(__SSE2__)
    const auto* block = reinterpret_cast<const __m128i*>(Block(filter, hash));
    // `~block & mask` leaves the key's bits that are missing from one 16-byte half of the block.
    // The results for both halves are ORed, so `missing` is all zeros only if the key passes.
    const __m128i missing = (~_mm_loadu_si128(block) & HalfMask(hash, kSalts)) |
                            (~_mm_loadu_si128(block + 1) & HalfMask(hash, kSalts + 4));
    return _mm_movemask_epi8(_mm_cmpeq_epi32(missing, _mm_setzero_si128())) == 0xffff;
#else
    return PlainContains<SplitBlockLayout>(filter, hash);
#endif
  }

  WORMHASH_INLINE static bool InsertIfNew(const Geometry& filter, uint64_t hash) {
    return QueryThenInsert<SplitBlockLayout>(filter, hash);
  }

 private:
#if defined(WORMHASH_INLINES_AVX2)
  // Returns a block in which only the key's eight bits are set.
  WORMHASH_INLINE static __m256i Mask(uint64_t hash) {
    // Lane i holds the 32-bit product `hash * kSalts[i]`.
    const __m256i salted =
        _mm256_mullo_epi32(_mm256_set1_epi32(static_cast<int>(hash)),
                           _mm256_load_si256(reinterpret_cast<const __m256i*>(kSalts)));
    // Each lane holds 1 << n, where n is the top five bits of its product.
    return _mm256_sllv_epi32(_mm256_set1_epi32(1), _mm256_srli_epi32(salted, 27));
  }
#elif defined(__SSE2__)
  // Returns a mask of the key's four bits in one half of a block, given that half's `salts`. SSE2
  // cannot shift lanes by different amounts, so each lane gets `1 << n` by converting a float.
  WORMHASH_INLINE static __m128i HalfMask(uint64_t hash, const uint32_t* salts) {
    const __m128i key = _mm_set1_epi32(static_cast<int>(hash));
    // Lane i holds the 32-bit product `hash * salts[i]`, whose top five bits are the position `n`.
    const auto salted = __m128i(
        _mm_shuffle_ps(__m128(_mm_mul_epu32(key, _mm_set_epi64x(salts[1], salts[0]))),
                       __m128(_mm_mul_epu32(key, _mm_set_epi64x(salts[3], salts[2]))), 0x88));
    // Each lane holds its n in the position of a float's exponent field.
    const __m128i exponents = _mm_slli_epi32(_mm_srli_epi32(salted, 27), 23);
    // Each lane holds the float -2^n. It is negative because +2^31 would overflow an int32.
    const auto negated = __m128(_mm_add_epi32(exponents, __m128i(_mm_set1_ps(-1.0F))));
    // After conversion to an integer and negation, each lane holds 1 << n.
    return _mm_sub_epi32(_mm_setzero_si128(), _mm_cvttps_epi32(negated));
  }
#endif
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_SPLIT_BLOCK_H_
