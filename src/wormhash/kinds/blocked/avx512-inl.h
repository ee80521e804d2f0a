// The AVX-512 kernels for the blocked layout.

// Highway includes this once for each target.
#if defined(WORMHASH_KINDS_BLOCKED_AVX512_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORMHASH_KINDS_BLOCKED_AVX512_INL_H_
#undef WORMHASH_KINDS_BLOCKED_AVX512_INL_H_
#else
#define WORMHASH_KINDS_BLOCKED_AVX512_INL_H_
#endif

#include <algorithm>

#include "wormhash/kinds/blocked/block_finder-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

#if HWY_TARGET == HWY_AVX3

inline constexpr U32x16 kCount = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

// Computes up to seven probes for each of two keys, eight 32-bit lanes to a key.
//
// Probe i is the high word of 511 s[i], and the low word is the next state. So
// 511 s[i] - s[i + 1] is exactly probe * 2^64. The top 16 bits of the two states
// decide that multiple, since the lower bits can move the sum by less than one
// step. Each lane therefore takes those two pieces, and one multiply-and-add
// leaves the probe in its upper half. The second key's probes get 512 added, so
// that two blocks can serve as one table. Spare lanes repeat a probe.
class PairProbes {
 public:
  HWY_INLINE PairProbes(int first_probe, int probes) {
    const auto probe = U32x16(_mm512_min_epi32(
        __m512i(kCount % 8), _mm512_set1_epi32(std::min(probes - first_probe, 7) - 1)));
    const U32x16 second = kCount / 8;
    const U32x16 top_of_state = kPiecesInState * (probe + 8 * second) + (kPiecesInState - 1);
    tops_ = __m512i(top_of_state | (top_of_state + kPiecesInState) << 16);
    rounding_ = kUndoFlips + kRoundUp + (second * 512 << 16);
    powers_ =
        U64x8(_mm512_load_si512(kPowersOf511)) * Power(511, static_cast<uint64_t>(first_probe));
  }

  // The multiply is signed, so the states come with their top bits flipped.
  HWY_INLINE U32x16 operator()(const uint64_t* states) const {
    const __m512i tops = _mm512_permutex2var_epi16(__m512i(states[0] * powers_), tops_,
                                                   __m512i(states[1] * powers_));
    return U32x16(_mm512_madd_epi16(tops, _mm512_set1_epi32(kTimes511AndMinus1))) + rounding_;
  }

 private:
  static constexpr uint32_t kPiecesInState = 4;
  // These are the two 16-bit factors that each lane is multiplied by.
  static constexpr int kTimes511AndMinus1 = 511 - (1 << 16);
  // A flipped top bit takes 2^15 from each piece, and their factors add up to 510.
  static constexpr uint32_t kUndoFlips = 510 << 15;
  // The bits below the pieces can leave the sum up to this far under the exact multiple.
  static constexpr uint32_t kRoundUp = 511;

  __m512i tops_;
  U32x16 rounding_;
  U64x8 powers_;
};

#define WORMHASH_GFNI __attribute__((target(HWY_TARGET_STR ",avx512vbmi,gfni")))

// A probe picks one of 8 words, one of 8 bytes and one of 8 bits. With a row for
// each probe, these choices are three 8x8 bit matrices, and the key's 512 bits
// are their product, which GFNI computes in one instruction.
struct MatrixInsert : BlockFinder<true> {
  // Each of these constants is an 8x8 bit matrix, with a byte for each row.
  static constexpr uint64_t kIdentity = 0x8040201008040201;
  static constexpr uint64_t kMirrored = 0x0102040810204080;
  // Row i marks the probes that come before probe i, in the order that Times() gives.
  static constexpr uint64_t kEarlierProbes = 0xfefcf8f0e0c08000;
  static constexpr uint32_t kInEachByte = 0x01010101;
  // These are the positions of the first bytes of four 32-bit lanes.
  static constexpr uint32_t kStartsOfLanes = 0x0c080400;

  static bool IsSupported() {
    return __builtin_cpu_supports("gfni") && __builtin_cpu_supports("avx512vbmi");
  }

  // Bit 7 - j of byte i is the parity of row i of `a` and row j of `b`.
  WORMHASH_GFNI HWY_INLINE static __m512i Times(__m512i a, __m512i b) {
    return _mm512_gf2p8affine_epi64_epi8(a, b, 0);
  }

  // Makes the three matrices of eight keys. It packs the low and the high bytes of
  // their probes, turns each 3-bit choice into a row with one bit set by looking
  // it up in a matrix, and transposes the results.
  WORMHASH_GFNI HWY_INLINE static void MakeMatrices(const PairProbes& pair_probes,
                                                    const uint64_t* states, uint64_t* words,
                                                    uint64_t* bytes, uint64_t* bits) {
    const auto every_fourth = __m512i(kCount % 8 * (16 * kInEachByte) + kStartsOfLanes);
    const auto byte_of_each = [&](__m512i a, __m512i b, __m512i c, __m512i d,
                                  char byte) WORMHASH_GFNI {
      const __m512i from = every_fourth | _mm512_set1_epi8(byte);
      return _mm512_mask_blend_epi64(0xf0, _mm512_permutex2var_epi8(a, from, b),
                                     _mm512_permutex2var_epi8(c, from, d));
    };
    __m512i pairs[4];
    WORMHASH_UNROLL
    for (size_t i = 0; i < 4; ++i) pairs[i] = __m512i(pair_probes(states + 2 * i));
    const __m512i low = byte_of_each(pairs[0], pairs[1], pairs[2], pairs[3], 2);
    const __m512i high = byte_of_each(pairs[0], pairs[1], pairs[2], pairs[3], 3);
    const __m512i identity = _mm512_set1_epi64(static_cast<int64_t>(kIdentity));
    const __m512i mirrored = _mm512_set1_epi64(kMirrored);
    __m512i word = _mm512_permutexvar_epi8(
        __m512i((U32x16(low) >> 6 & 3 * kInEachByte) | U32x16(high) << 2), identity);
    const __m512i byte = _mm512_permutexvar_epi8(__m512i(U32x16(low) >> 3), identity);
    const __m512i bit = _mm512_permutexvar_epi8(low, mirrored);
    // The matrix product adds by xor, so two equal probes would cancel. A probe that repeats an
    // earlier one is removed first.
    const __m512i same = Times(word, word) & Times(byte, byte) & Times(bit, bit);
    const __m512i earlier = _mm512_set1_epi64(static_cast<int64_t>(kEarlierProbes));
    word = _mm512_maskz_mov_epi8(_mm512_testn_epi8_mask(same, earlier), word);
    _mm512_store_si512(words, Times(identity, word));
    _mm512_store_si512(bytes, Times(identity, byte));
    _mm512_store_si512(bits, Times(identity, bit));
  }

  WORMHASH_GFNI void Visit(const Stage& now, const Stage& next, size_t count,
                           bool* /*answers*/) const {
    const auto spread = __m512i(kCount / 2 * kInEachByte);  // Copies byte w over word w.
    const BlockFinder<true> finder = *this;  // No store to a block can change a local copy.
    alignas(64) uint64_t words[kGroup];
    alignas(64) uint64_t bytes[kGroup];
    alignas(64) uint64_t bits[kGroup];
    for (int first = 0; first < filter.probes; first += 7) {
      const PairProbes pair_probes(first, filter.probes);
      for (size_t key = 0; key < count; key += 8) {
        WORMHASH_UNROLL
        for (size_t i = 0; i < 8; i += 2) finder.Prefetch(next, key + i);
        MakeMatrices(pair_probes, now.hashes + key, words + key, bytes + key, bits + key);
      }
      for (size_t step = 0; step < count; step += 8) {
        WORMHASH_UNROLL
        for (size_t key = step; key < step + 8; ++key) {
          if (key % 2 != 0) finder.Prefetch(next, key);
          const __m512i in_word =
              _mm512_shuffle_epi8(Splat(words[key]).raw, spread) & Splat(bits[key]).raw;
          uint64_t* block = finder.Block(now, key);
          _mm512_storeu_si512(block,
                              _mm512_loadu_si512(block) | Times(Splat(bytes[key]).raw, in_word));
        }
      }
    }
  }
};

#undef WORMHASH_GFNI

// Tests two keys at once. Their two blocks form one table, which a permute looks up.
struct PairQuery : BlockFinder<true> {
  template <bool IsFirstRound>
  HWY_INLINE void Round(int first_probe, const Stage& now, const Stage& next, size_t count,
                        bool* answers) const {
    const PairProbes pair_probes(first_probe, filter.probes);
    for (size_t step = 0; step < count; step += 8) {
      WORMHASH_UNROLL
      for (size_t key = step; key < step + 8; key += 2) {
        if (IsFirstRound) {
          Prefetch(next, key);
          Prefetch(next, key + 1);
        }
        const U32x16 probes = pair_probes(now.hashes + key);
        const __m512i words =
            _mm512_permutex2var_epi32(_mm512_loadu_si512(Block(now, key)), __m512i(probes >> 21),
                                      _mm512_loadu_si512(Block(now, key + 1)));
        const unsigned misses = _mm512_testn_epi32_mask(
            words, _mm512_rolv_epi32(_mm512_set1_epi32(1), __m512i(probes >> 16)));
        answers[key] = (IsFirstRound || answers[key]) & (misses % 256 == 0);
        answers[key + 1] = (IsFirstRound || answers[key + 1]) & (misses < 256);
      }
    }
  }

  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* answers) const {
    Round<true>(0, now, next, count, answers);
    for (int first = 7; first < filter.probes; first += 7)
      Round<false>(first, now, next, count, answers);
  }
};

#endif  // HWY_TARGET == HWY_AVX3

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // WORMHASH_KINDS_BLOCKED_AVX512_INL_H_
