// AVX-512 batch insert and query for the blocked Bloom filter.

// This include guard toggles, because Highway includes the file once for each instruction set.
#if defined(WORMHASH_KINDS_BLOCKED_AVX512_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORMHASH_KINDS_BLOCKED_AVX512_INL_H_
#undef WORMHASH_KINDS_BLOCKED_AVX512_INL_H_
#else
#define WORMHASH_KINDS_BLOCKED_AVX512_INL_H_
#endif

#include <algorithm>

#include "wormhash/kinds/blocked/block_finder-inl.h"

#if HWY_TARGET == HWY_AVX3

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

inline constexpr U32x16 kCount = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

// PairProbes computes up to seven probes (bit positions in a block) for each of two keys. The first
// key uses 32-bit lanes 0 to 7, and the second key uses lanes 8 to 15.
//
// Probe i equals `(511 * s[i] - s[i + 1]) / 2^64` exactly, where `s[i]` is the key's Worm state
// after i probes. Keeping only the top 16 bits of each state changes the quotient by less than 1,
// so the probe can still be recovered. One 16-bit multiply-add therefore computes a probe in each
// lane. The second key's probes have 512 added, so that the two keys' blocks can be indexed as one
// 1024-bit table.
class PairProbes {
 public:
  HWY_INLINE PairProbes(int first_probe, int probes) {
    // Each lane holds the number i of the probe that it computes. Spare lanes repeat the last one.
    const auto probe = U32x16(_mm512_min_epi32(
        __m512i(kCount % 8), _mm512_set1_epi32(std::min(probes - first_probe, 7) - 1)));
    // The first key's lanes hold 0, and the second key's lanes hold 1.
    const U32x16 second = kCount / 8;
    // operator() treats the keys' states as one array of 16-bit pieces, four for each state. Each
    // lane holds the index in that array of the top piece of the lane's own state.
    const U32x16 top_of_state = kPiecesInState * (probe + 8 * second) + (kPiecesInState - 1);
    // Each lane holds two 16-bit indices: of its own state's top piece, and of the next state's.
    tops_ = __m512i(top_of_state | (top_of_state + kPiecesInState) << 16);
    // Each lane holds the constant to add after the multiply-add in operator(). For the second key,
    // the constant also adds 512 to the probe.
    rounding_ = kUndoFlips + kRoundUp + (second * 512 << 16);
    // Lane i holds `511^(first_probe + i)`. Multiplying a state by `511^n` advances it by n probes.
    powers_ =
        U64x8(_mm512_load_si512(kPowersOf511)) * Power(511, static_cast<uint64_t>(first_probe));
  }

  // Returns the probes of the two keys whose states are states[0] and states[1]. The caller must
  // have flipped the top bit of each state, because the 16-bit multiply is signed.
  HWY_INLINE U32x16 operator()(const uint64_t* states) const {
    // Multiplying by `powers_` gives eight successive states of each key. The permute then fills
    // the lane for probe i with the top 16 bits of `s[i]` (lower half) and `s[i + 1]` (upper half).
    const __m512i tops = _mm512_permutex2var_epi16(__m512i(states[0] * powers_), tops_,
                                                   __m512i(states[1] * powers_));
    // Each lane holds `511 * lower_half - upper_half + rounding_`, whose top 16 bits are the probe.
    return U32x16(_mm512_madd_epi16(tops, _mm512_set1_epi32(kTimes511AndMinus1))) + rounding_;
  }

 private:
  static constexpr uint32_t kPiecesInState = 4;
  // This packs the two 16-bit factors of the multiply-add: 511 in the lower half, -1 in the upper.
  static constexpr int kTimes511AndMinus1 = 511 - (1 << 16);
  // The multiply-add computes 511 * a - b on signed 16-bit inputs, each of which is 2^15 less than
  // its true unsigned value. Adding kUndoFlips makes up the resulting shortfall of `510 * 2^15`.
  static constexpr uint32_t kUndoFlips = 510 << 15;
  // Using only the top 16 bits of each state can leave the multiply-add's result up to 511 below
  // the exact value, probe * 2^16. After 511 is added, the result's upper 16 bits are the probe.
  static constexpr uint32_t kRoundUp = 511;

  __m512i tops_;
  U32x16 rounding_;
  U64x8 powers_;
};

#define WORMHASH_GFNI __attribute__((target(HWY_TARGET_STR ",avx512vbmi,gfni")))

// MatrixInsert inserts keys by multiplying bit matrices. A probe selects one of the block's 8
// words, one of that word's 8 bytes, and one of that byte's 8 bits. For each of the three choices,
// a key has an 8x8 bit matrix with one row for each probe and a single 1 in each row. The 512-bit
// mask of the key's bits is a product of these matrices, which one GFNI instruction computes.
template <Operation Op>
struct MatrixInsert : BlockFinder<true> {
  // The next three constants are 8x8 bit matrices, with one byte for each row.
  static constexpr uint64_t kIdentity = 0x8040201008040201;
  static constexpr uint64_t kMirrored = 0x0102040810204080;
  // Row i has bit `7 - j` set for each j < i, so it marks the probes that come before probe i.
  static constexpr uint64_t kEarlierProbes = 0xfefcf8f0e0c08000;
  static constexpr uint32_t kInEachByte = 0x01010101;
  // The four bytes of this constant are the byte offsets of four consecutive 32-bit lanes.
  static constexpr uint32_t kStartsOfLanes = 0x0c080400;

  static bool IsSupported() {
    return __builtin_cpu_supports("gfni") && __builtin_cpu_supports("avx512vbmi");
  }

  // Multiplies the 8x8 bit matrices in each 64-bit lane, over GF(2). Bit 7 - j of byte i of the
  // result is the parity of (row i of `a`) & (row j of `b`).
  WORMHASH_GFNI HWY_INLINE static __m512i Times(__m512i a, __m512i b) {
    return _mm512_gf2p8affine_epi64_epi8(a, b, 0);
  }

  // Computes three bit matrices for each of eight keys, from the keys' `states`. Each byte of a
  // matrix is a set of probes, with one bit for each probe. Byte i of `words[k]` marks the probes
  // of key k that fall in word i of the block. Likewise, byte i of `bytes[k]` is for byte i of any
  // word, and byte i of `bits[k]` is for bit `7 - i` of any byte.
  WORMHASH_GFNI HWY_INLINE static void MakeMatrices(const PairProbes& pair_probes,
                                                    const uint64_t* states, uint64_t* words,
                                                    uint64_t* bytes, uint64_t* bits) {
    // Both halves of this permute control hold the byte indices 0, 4, ..., 124.
    const auto every_fourth = __m512i(kCount % 8 * (16 * kInEachByte) + kStartsOfLanes);
    // Gathers byte number `byte` of every 32-bit lane of four vectors into one vector.
    const auto byte_of_each = [&](__m512i a, __m512i b, __m512i c, __m512i d,
                                  char byte) WORMHASH_GFNI {
      const __m512i from = every_fourth | _mm512_set1_epi8(byte);
      return _mm512_mask_blend_epi64(0xf0, _mm512_permutex2var_epi8(a, from, b),
                                     _mm512_permutex2var_epi8(c, from, d));
    };
    // pairs[i] holds the probes of keys 2i and 2i + 1, in the upper halves of its 32-bit lanes.
    __m512i pairs[4];
    WORMHASH_UNROLL
    for (size_t i = 0; i < 4; ++i) pairs[i] = __m512i(pair_probes(states + 2 * i));
    // From here on, each 64-bit lane belongs to one key, and each of its bytes to one probe. A byte
    // of `low` holds bits 0 to 7 of the probe, and a byte of `high` holds its remaining bits.
    const __m512i low = byte_of_each(pairs[0], pairs[1], pairs[2], pairs[3], 2);
    const __m512i high = byte_of_each(pairs[0], pairs[1], pairs[2], pairs[3], 3);
    const __m512i identity = _mm512_set1_epi64(static_cast<int64_t>(kIdentity));
    const __m512i mirrored = _mm512_set1_epi64(kMirrored);
    // Each byte holds 1 << w, where w is the word that the probe selects (its bits 6 to 8).
    __m512i word = _mm512_permutexvar_epi8(
        __m512i((U32x16(low) >> 6 & 3 * kInEachByte) | U32x16(high) << 2), identity);
    // Each byte holds 1 << b, where b is the byte that the probe selects (its bits 3 to 5).
    const __m512i byte = _mm512_permutexvar_epi8(__m512i(U32x16(low) >> 3), identity);
    // Each byte holds 0x80 >> t, where t is the bit that the probe selects (its bits 0 to 2).
    const __m512i bit = _mm512_permutexvar_epi8(low, mirrored);
    // `same` marks duplicate probes: bit `7 - j` of a key's byte i is 1 if probe i equals probe j.
    const __m512i same = Times(word, word) & Times(byte, byte) & Times(bit, bit);
    const __m512i earlier = _mm512_set1_epi64(static_cast<int64_t>(kEarlierProbes));
    // A probe that repeats an earlier one gets a zero byte in `word`, so it selects no word. The
    // matrix product adds by xor, so two equal probes would otherwise cancel each other.
    word = _mm512_maskz_mov_epi8(_mm512_testn_epi8_mask(same, earlier), word);
    // Multiplying the identity by a matrix transposes it, so each byte becomes a set of probes.
    _mm512_store_si512(words, Times(identity, word));
    _mm512_store_si512(bytes, Times(identity, byte));
    _mm512_store_si512(bits, Times(identity, bit));
  }

  WORMHASH_GFNI void Visit(const Stage& now, const Stage& next, size_t count, bool* are_new) const {
    // As a shuffle control, `spread` fills the 64-bit lane w with copies of byte w.
    const auto spread = __m512i(kCount / 2 * kInEachByte);
    // Stores to the filter cannot alias this local copy, so the compiler need not reload it.
    const BlockFinder<true> finder = *this;
    alignas(64) uint64_t words[kGroup];
    alignas(64) uint64_t bytes[kGroup];
    alignas(64) uint64_t bits[kGroup];
    // kInsertIfNew must finish each key before it starts the next. So if the keys have more than
    // seven probes, it collects their masks here, and changes the filter only in the last round.
    [[maybe_unused]] __m512i earlier_rounds[Op == Operation::kInsertIfNew ? kGroup : 1];
    for (int first = 0; first < filter.probes; first += 7) {
      const PairProbes pair_probes(first, filter.probes);
      for (size_t key = 0; key < count; key += 8) {
        WORMHASH_UNROLL
        for (size_t i = 0; i < 8; i += 2) finder.Prefetch(next, key + i);
        MakeMatrices(pair_probes, now.states + key, words + key, bytes + key, bits + key);
      }
      for (size_t step = 0; step < count; step += 8) {
        WORMHASH_UNROLL
        for (size_t key = step; key < step + 8; ++key) {
          if (key % 2 != 0) finder.Prefetch(next, key);
          // Byte j of lane w marks the probes that fall in word w and on bit `7 - j` of a byte.
          const __m512i in_word =
              _mm512_shuffle_epi8(Splat(words[key]).raw, spread) & Splat(bits[key]).raw;
          // The matrix product has a 1 wherever one probe matches in word, byte and bit. So the
          // product is the mask of the key's bits.
          __m512i mask = Times(Splat(bytes[key]).raw, in_word);
          if constexpr (Op == Operation::kInsertIfNew) {
            if (first != 0) mask |= earlier_rounds[key];
            if (first + 7 < finder.filter.probes) {
              earlier_rounds[key] = mask;
              continue;
            }
          }
          uint64_t* block = finder.Block(now, key);
          const __m512i before = _mm512_loadu_si512(block);
          _mm512_storeu_si512(block, before | mask);
          if (Op == Operation::kInsertIfNew)
            are_new[key] = _mm512_cmpneq_epi64_mask(before, before | mask) != 0;
        }
      }
    }
  }
};

#undef WORMHASH_GFNI

// PairQuery queries two keys at once. It treats their two blocks as one table of 32 words of 32
// bits, in which a single permute looks up all the probes of both keys.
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
        // The upper 16 bits of each lane hold one probe, as a bit position in the pair of blocks.
        const U32x16 probes = pair_probes(now.states + key);
        // Each lane holds the 32-bit word of the two blocks that contains its probe's bit.
        const __m512i words =
            _mm512_permutex2var_epi32(_mm512_loadu_si512(Block(now, key)), __m512i(probes >> 21),
                                      _mm512_loadu_si512(Block(now, key + 1)));
        // The rotation puts a 1 at the probe's position in each lane. `misses` marks the lanes
        // whose word has a 0 there: bits 0 to 7 for the first key, and 8 to 15 for the second.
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

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // HWY_TARGET == HWY_AVX3

#endif  // WORMHASH_KINDS_BLOCKED_AVX512_INL_H_
