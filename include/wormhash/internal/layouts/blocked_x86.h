// One key of the blocked layout in x86 vectors, a probe to a lane. Lane i jumps
// to its own worm state, state * 511^i. Single-key calls inline these when the
// caller's flags allow, and call them when only the processor does.

#ifndef WORMHASH_INTERNAL_LAYOUTS_BLOCKED_X86_H_
#define WORMHASH_INTERNAL_LAYOUTS_BLOCKED_X86_H_

#include <cstdint>

#include "wormhash/internal/arithmetic.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/x86.h"

namespace wormhash::internal {

alignas(64) inline constexpr uint64_t kPowersOf511[9] = {
    Power(511, 0), Power(511, 1), Power(511, 2), Power(511, 3), Power(511, 4),
    Power(511, 5), Power(511, 6), Power(511, 7), Power(511, 8)};

// Returns the next eight probes. The high word of 511 s = 512 s - s is the top nine bits of s, less
// the borrow of the low word.
WORMHASH_AVX512 U64x8 EightProbes(uint64_t state) {
  const U64x8 states = state * U64x8(_mm512_load_si512(kPowersOf511));
  const auto tops = __m512i(states >> 55);
  const __mmask8 borrow = _mm512_cmplt_epu64_mask(__m512i(states << 9), __m512i(states));
  return U64x8(_mm512_mask_sub_epi64(tops, borrow, tops, _mm512_set1_epi64(1)));
}

// Returns a mask of the first `count` lanes, and of all 8 if `count` is more.
WORMHASH_INLINE __mmask8 FirstLanes(int count) { return static_cast<__mmask8>((1U << count) - 1); }

WORMHASH_AVX512 bool EightProbesHit(__m512i block, uint64_t state, __mmask8 used) {
  const U64x8 bits = EightProbes(state);
  const __m512i words = _mm512_maskz_permutexvar_epi64(0xff, __m512i(bits >> 6), block);
  const __m512i masks = _mm512_maskz_rolv_epi64(0xff, _mm512_set1_epi64(1), __m512i(bits));
  return _mm512_mask_testn_epi64_mask(used, words, masks) == 0;
}

WORMHASH_AVX512 bool BlockContainsAvx512(const uint64_t* block, uint64_t state, int probes) {
  const __m512i line = _mm512_loadu_si512(block);
  if (__builtin_expect(probes <= 8, 1)) return EightProbesHit(line, state, FirstLanes(probes));
  bool all = true;
  for (; probes > 8; probes -= 8, state *= kPowersOf511[8])
    all &= EightProbesHit(line, state, 0xff);
  return all & EightProbesHit(line, state, FirstLanes(probes));
}

// Returns a block with the bits of the first `count` probes, of at most 7. A shift past 63 gives 0,
// so only a probe's own word takes its bit.
WORMHASH_AVX512 __m512i SevenProbesAsBlock(uint64_t state, int count) {
  const U64x8 first_bits = {0, 64, 128, 192, 256, 320, 384, 448};
  alignas(64) uint64_t bits[8];
  _mm512_store_si512(bits, _mm512_mask_mov_epi64(_mm512_set1_epi64(-1), FirstLanes(count),
                                                 __m512i(EightProbes(state))));
  asm("" : "+m"(bits));  // A load broadcasts for free, and a shuffle does not.
  __m512i block = _mm512_setzero_si512();
#pragma GCC unroll 7
  for (int i = 0; i < 7; ++i)
    block |= _mm512_maskz_sllv_epi64(0xff, _mm512_set1_epi64(1), __m512i(bits[i] ^ first_bits));
  return block;
}

WORMHASH_AVX512 void BlockInsertAvx512(uint64_t* block, uint64_t state, int probes) {
  __m512i line = _mm512_loadu_si512(block);
  for (; __builtin_expect(probes > 7, 0); probes -= 7, state *= kPowersOf511[7])
    line |= SevenProbesAsBlock(state, 7);
  _mm512_storeu_si512(block, line | SevenProbesAsBlock(state, probes));
}

// Returns the low or the high 32 bits of each of the first eight powers of 511.
WORMHASH_AVX2 U32x8 PowerHalves(int shift) {
  const auto half = [shift](int i) WORMHASH_INLINE_LAMBDA {
    return static_cast<uint32_t>(kPowersOf511[i] >> shift);
  };
  return U32x8{half(0), half(1), half(2), half(3), half(4), half(5), half(6), half(7)};
}

// Tests seven probes, which it finds from the top halves of eight states. As 511 s[i] - s[i + 1] is
// exactly probe * 2^64, the lower halves cannot change the result. Bit i of the result says whether
// probe i missed.
WORMHASH_AVX2 unsigned SevenProbesMissed(const uint64_t* block, uint64_t state) {
  const __m256i both = _mm256_set1_epi64x(static_cast<int64_t>(state));
  const auto low = U32x8(_mm256_shuffle_epi32(both, 0x00));
  const auto high = U32x8(_mm256_shuffle_epi32(both, 0x55));
  const uint64_t* p = kPowersOf511;
  const __m256i carries_a = _mm256_mul_epu32(both, __m256i(U64x4{p[0], p[1], p[4], p[5]}));
  const __m256i carries_b = _mm256_mul_epu32(both, __m256i(U64x4{p[2], p[3], p[6], p[7]}));
  const U32x8 tops = U32x8(_mm256_shuffle_ps(__m256(carries_a), __m256(carries_b), 0xdd)) +
                     low * PowerHalves(32) + high * PowerHalves(0);
  const U32x8 parts = tops >> 9;
  const auto next_parts =
      U32x8(_mm256_permutevar8x32_epi32(__m256i(parts), _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 7)));
  const U32x8 probes = tops - parts - next_parts;  // In the top nine bits.

  const auto* halves = reinterpret_cast<const __m256i*>(block);
  const auto word_index = __m256i(probes >> 28);
  const auto words = U32x8(_mm256_blendv_ps(
      __m256(_mm256_permutevar8x32_epi32(_mm256_loadu_si256(halves), word_index)),
      __m256(_mm256_permutevar8x32_epi32(_mm256_loadu_si256(halves + 1), word_index)),
      __m256(probes)));
  return ~static_cast<unsigned>(_mm256_movemask_ps(__m256(words << (~(probes >> 23) & 31))));
}

WORMHASH_AVX2 bool BlockContainsAvx2(const uint64_t* block, uint64_t state, int probes) {
  if (__builtin_expect(probes <= 7, 1))
    return (SevenProbesMissed(block, state) & FirstLanes(probes)) == 0;
  unsigned missed = 0;
  for (; probes > 0; probes -= 7, state *= kPowersOf511[7]) {
    missed |= SevenProbesMissed(block, state) & FirstLanes(probes < 7 ? probes : 7);
  }
  return missed == 0;
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_BLOCKED_X86_H_
