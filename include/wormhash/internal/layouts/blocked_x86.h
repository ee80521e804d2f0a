// AVX2 and AVX-512 code that inserts or queries one key in a blocked Bloom filter, with one probe
// in each SIMD lane. Callers compiled with these instructions inline the code. Other callers check
// the processor at run time and call an out-of-line copy.
//
// A probe is a bit position from 0 to 510 in the key's block. Probe i is the high word of the
// 128-bit product 511 * s[i], and the low word is the next state, s[i + 1] (see worm.h). So
// s[i] = state * 511^i modulo 2^64, which each lane can compute independently.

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

// Returns a key's next eight probes (bit positions in its block), one in each lane. A probe is the
// high word of `511 * s` for a 64-bit state `s`, and is computed here from `512 * s - s`.
WORMHASH_AVX512 U64x8 EightProbes(uint64_t state) {
  // Lane i holds state * 511^i, which is the state that generates probe i.
  const U64x8 states = state * U64x8(_mm512_load_si512(kPowersOf511));
  // Each lane holds the top nine bits of its state s, which are the high word of 512 * s.
  const auto tops = __m512i(states >> 55);
  // `borrow` marks the lanes where `512 * s - s` needs a borrow from the high word.
  const __mmask8 borrow = _mm512_cmplt_epu64_mask(__m512i(states << 9), __m512i(states));
  // After the borrow is subtracted, each lane holds the high word of 511 * s, which is its probe.
  return U64x8(_mm512_mask_sub_epi64(tops, borrow, tops, _mm512_set1_epi64(1)));
}

// Returns a mask that selects the first `count` lanes, or all 8 lanes if `count` is above 8.
WORMHASH_INLINE __mmask8 FirstLanes(int count) { return static_cast<__mmask8>((1U << count) - 1); }

// Returns whether the key's next eight bits are all set in `block`. Only the lanes in `used` count.
WORMHASH_AVX512 bool EightProbesHit(__m512i block, uint64_t state, __mmask8 used) {
  const U64x8 bits = EightProbes(state);
  // Each lane holds the 64-bit word of the block that contains its probe's bit.
  const __m512i words = _mm512_maskz_permutexvar_epi64(0xff, __m512i(bits >> 6), block);
  // Each lane holds a single 1, at its probe's position in that word. The rotation is modulo 64.
  const __m512i masks = _mm512_maskz_rolv_epi64(0xff, _mm512_set1_epi64(1), __m512i(bits));
  // The test marks each used lane whose bit is 0 in the block. The key passes if none is marked.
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

// Returns a 512-bit block with only the bits of the first `count` probes set, for `count` up to 7.
WORMHASH_AVX512 __m512i SevenProbesAsBlock(uint64_t state, int count) {
  // Lane w holds the position in the block of the first bit of word w.
  const U64x8 first_bits = {0, 64, 128, 192, 256, 320, 384, 448};
  alignas(64) uint64_t bits[8];
  // bits[i] gets probe i. The entries from `count` on get all ones, which will set no bit.
  _mm512_store_si512(bits, _mm512_mask_mov_epi64(_mm512_set1_epi64(-1), FirstLanes(count),
                                                 __m512i(EightProbes(state))));
  // This keeps `bits` in memory. A load can broadcast a value to all lanes at no extra cost,
  // whereas a broadcast from a register takes a shuffle.
  asm("" : "+m"(bits));
  // Each iteration sets one probe's bit in `block`. The xor gives the bit's offset in the lane
  // whose word contains it. In other lanes the xor is 64 or more, so the shift gives 0.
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

// Tests the next seven probes against `block`. For i below 7, bit i of the result is 1 if the block
// has a 0 at probe i. The other bits of the result are arbitrary.
//
// AVX2 has no 64-bit multiply, so this computes only the upper 32 bits of each state `s[i]`. Probe
// i equals `(511 * s[i] - s[i + 1]) / 2^64` exactly. Dropping the states' lower 32 bits changes the
// quotient by far less than 1, so the probe can still be recovered.
WORMHASH_AVX2 unsigned SevenProbesMissed(const uint64_t* block, uint64_t state) {
  // Every 64-bit lane holds `state`.
  const __m256i both = _mm256_set1_epi64x(static_cast<int64_t>(state));
  // Every 32-bit lane of `low` holds the lower half of `state`, and of `high` the upper half.
  const auto low = U32x8(_mm256_shuffle_epi32(both, 0x00));
  const auto high = U32x8(_mm256_shuffle_epi32(both, 0x55));
  const uint64_t* p = kPowersOf511;
  // Each 64-bit lane holds the lower half of `state` times the lower half of one power of 511.
  const __m256i carries_a = _mm256_mul_epu32(both, __m256i(U64x4{p[0], p[1], p[4], p[5]}));
  const __m256i carries_b = _mm256_mul_epu32(both, __m256i(U64x4{p[2], p[3], p[6], p[7]}));
  // Lane i holds the upper 32 bits of s[i] = state * 511^i. The shuffle collects the carries from
  // the eight products above. The other two terms are the cross products of the halves.
  const U32x8 tops = U32x8(_mm256_shuffle_ps(__m256(carries_a), __m256(carries_b), 0xdd)) +
                     low * PowerHalves(32) + high * PowerHalves(0);
  // Lane i holds tops[i] / 512. Subtracting it below multiplies tops[i] by 511 / 512.
  const U32x8 parts = tops >> 9;
  // Lane i holds `parts[i + 1]`. The value in lane 7 is not used.
  const auto next_parts =
      U32x8(_mm256_permutevar8x32_epi32(__m256i(parts), _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 7)));
  // Lane i holds about (511 * tops[i] - tops[i + 1]) / 512, whose top nine bits are probe i.
  const U32x8 probes = tops - parts - next_parts;

  const auto* halves = reinterpret_cast<const __m256i*>(block);
  // Each lane holds the index, from 0 to 15, of the 32-bit word that contains its probe's bit.
  const auto word_index = __m256i(probes >> 28);
  // Each lane holds the word at `word_index`. The two permutes look it up in the two halves of the
  // block, and the blend uses the probe's top bit to choose the right half.
  const auto words = U32x8(_mm256_blendv_ps(
      __m256(_mm256_permutevar8x32_epi32(_mm256_loadu_si256(halves), word_index)),
      __m256(_mm256_permutevar8x32_epi32(_mm256_loadu_si256(halves + 1), word_index)),
      __m256(probes)));
  // The shift moves each probed bit to the sign bit of its lane, and movemask collects the signs.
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
