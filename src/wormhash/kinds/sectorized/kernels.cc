// Batch insert and query for the sectorized Bloom filter. A first pass, with one key in each SIMD
// lane, computes each key's block and its "picks", which are its bit positions in the block's
// sectors. A second pass then inserts or tests each key in a few vector instructions.

#include "wormhash/kinds/sectorized/sectorized.h"
#include "wormhash/simd/targets.h"

#if defined(__x86_64__)
#include "wormhash/internal/layouts/sectorized_x86.h"
#endif

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/kinds/sectorized/kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "wormhash/kernels/pipeline-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2

template <Operation Op, int Probes, bool Prefetches>
struct VectorKernel {
  using Narrow = Avx2Sectors<Probes>;
  using Wide = Avx512Sectors<Probes>;
  static constexpr bool kIsWide = HWY_TARGET == HWY_AVX3 && Probes != 4;

  struct Stage {
    uint64_t first_picks[kGroup];
    uint64_t second_picks[Probes == 16 ? kGroup : 8];
    uint64_t first_words[kGroup];
  };

  // Masks each byte of `picks` down to a valid shift count, as the AVX2 code requires. The AVX-512
  // code rotates instead of shifting, and needs no mask.
  HWY_INLINE static Words Prepared(Words picks) {
    return kIsWide ? picks : picks & Splat(Narrow::kPickBits);
  }

  HWY_INLINE void Locate(HashArray group, Stage& stage, size_t count) const {
    for (size_t key = 0; key < count; key += kLanes) {
      Words hashes = LoadHashes(group, key);
      // Each lane holds FirstPicks() of one key: its bit positions in sectors 0 to 7.
      const Words first = Multiply(hashes, Splat(kSectorMultiplier));
      StoreWords(Prepared(first), stage.first_picks + key);
      if constexpr (Probes == 16) {
        // After the shift by 3, each lane holds SecondPicks(): the positions in sectors 8 to 15.
        const Words second =
            Multiply(first ^ hn::ShiftRight<kSectorFold>(first), Splat(kSectorMultiplier));
        StoreWords(Prepared(hn::ShiftRight<3>(second)), stage.second_picks + key);
      }
      // `first_words` gets each key's block number times the block size, which is 4 or 8 words.
      StoreWords(hn::ShiftLeft < Probes == 4 ? 2 : 3 > (WormNext(hashes, Splat(filter.range))),
                 stage.first_words + key);
    }
  }

  HWY_INLINE void Prefetch(const Stage& stage, size_t key) const {
    if (Prefetches) PrefetchLine(filter.words + stage.first_words[key]);
  }

  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* answers) const {
    for (size_t step = 0; step < count; step += kGroupStep) {
#if HWY_TARGET == HWY_AVX3
      if constexpr (Probes == 8 && Op != Operation::kInsert) {
        VisitEight(now, next, step, answers);
        continue;
      }
#endif
      WORMHASH_UNROLL
      for (size_t key = step; key < step + kGroupStep; ++key) {
        Prefetch(next, key);
        const bool was_there = VisitOne(now, key);
        if (Op != Operation::kInsert) answers[key] = was_there == (Op == Operation::kQuery);
      }
    }
  }

  // Does `Op` for one key, and returns whether the key's bits were all set before.
  HWY_INLINE bool VisitOne(const Stage& stage, size_t key) const {
    uint64_t* const block = filter.words + stage.first_words[key];
    const uint64_t first = stage.first_picks[key];
    const uint64_t second = Probes == 16 ? stage.second_picks[key] : 0;
    bool was_there = false;
    if constexpr (kIsWide) {
      const __m512i mask = Wide::Mask(first, second);
      was_there = Wide::Misses(block, mask) == 0;
      if (Op != Operation::kQuery) Wide::Set(block, mask);
    } else {
      const typename Narrow::Picks picks{U64x4{} + first, U64x4{} + second};
      was_there = Narrow::Has(block, picks);
      if (Op != Operation::kQuery) Narrow::Set(block, picks);
    }
    return was_there;
  }

#if HWY_TARGET == HWY_AVX3
  // Does `Op` for the eight keys from `step` on. A pick names one byte of a sector, and one bit of
  // that byte. So one shuffle fetches a key's eight bytes, and one test checks all 64 bits.
  HWY_INLINE void VisitEight(const Stage& now, const Stage& next, size_t step,
                             bool* answers) const {
    // A shuffle works within each 128-bit quarter of a vector, which holds two sectors. This
    // permutation moves each key's four pairs of picks to the four quarters, and the other undoes
    // it.
    alignas(64) static constexpr uint16_t kToQuarters[32] = {
        0, 4, 8,  12, 16, 20, 24, 28, 1, 5, 9,  13, 17, 21, 25, 29,
        2, 6, 10, 14, 18, 22, 26, 30, 3, 7, 11, 15, 19, 23, 27, 31};
    alignas(64) static constexpr uint16_t kToKeys[32] = {0,  8,  16, 24, 1,  9,  17, 25, 2,  10, 18,
                                                         26, 3,  11, 19, 27, 4,  12, 20, 28, 5,  13,
                                                         21, 29, 6,  14, 22, 30, 7,  15, 23, 31};
    constexpr uint64_t kFirstPairOfEachQuarter = 0x0003000300030003;
    const __m512i picks = _mm512_loadu_si512(now.first_picks + step);
    const __m512i sevens = _mm512_set1_epi8(7);
    // Each byte holds the place in its quarter of the byte that one pick names. The second sector
    // of a quarter starts at place 8.
    const __m512i places = _mm512_permutexvar_epi16(
        _mm512_load_si512(kToQuarters),
        (_mm512_srli_epi16(picks, 3) & sevens) | _mm512_set1_epi16(8 << 8));
    // Each byte holds a single 1, at the bit that one pick names within its byte.
    const __m512i bits =
        _mm512_shuffle_epi8(__m512i(U64x8{} + uint64_t{0x8040201008040201}), picks & sevens);
    __m512i bytes = _mm512_setzero_si512();
    WORMHASH_UNROLL
    for (size_t i = 0; i < kGroupStep; ++i) {
      Prefetch(next, step + i);
      uint64_t* const block = filter.words + now.first_words[step + i];
      const __m512i before = _mm512_loadu_si512(block);
      // Pair i of each quarter of `bytes` gets the bytes that key i picks in that quarter.
      bytes = i == 0 ? _mm512_shuffle_epi8(before, places)
                     : _mm512_mask_shuffle_epi8(bytes, kFirstPairOfEachQuarter << 2 * i, before,
                                                places);
      if (Op == Operation::kInsertIfNew)
        _mm512_storeu_si512(block, before | Wide::Mask(now.first_picks[step + i], 0));
    }
    // Each 64-bit lane holds those of one key's bits that were 0 in its block.
    const __m512i missing = ~_mm512_permutexvar_epi16(_mm512_load_si512(kToKeys), bytes) & bits;
    // The mask marks the keys whose answer is yes, and the store writes it as eight bools.
    const __mmask8 yes = Op == Operation::kQuery ? _mm512_testn_epi64_mask(missing, missing)
                                                 : _mm512_test_epi64_mask(missing, missing);
    _mm_storel_epi64(reinterpret_cast<__m128i*>(answers + step),
                     _mm_maskz_mov_epi8(yes, _mm_set1_epi8(1)));
  }
#endif

  Geometry filter;
};

template <Operation Op, int Probes>
void RunInVectors(const Geometry& filter, const HashStream& hashes, size_t count, bool* answers) {
  if (filter.is_large)
    return RunPipeline(VectorKernel<Op, Probes, true>{filter}, hashes, count, answers);
  RunPipeline(VectorKernel<Op, Probes, false>{filter}, hashes, count, answers);
}

#endif

// OneByOne processes a batch one key at a time. ARM always uses it, because finding several keys'
// blocks at once needs a 64-bit vector multiply, which NEON lacks.
#if HWY_ARCH_ARM && !WORMHASH_PORTABLE_TARGET
using OneByOne = SectorizedWith<NeonSectors>;
#else
using OneByOne = SectorizedWith<PlainSectors>;
#endif

}  // namespace

template <Operation Op>
void RunSectorized(const Geometry& filter, const HashStream& hashes, size_t count, bool* answers) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
  if (FitsVectors(filter)) {
    if (filter.probes == 8) return RunInVectors<Op, 8>(filter, hashes, count, answers);
    if (filter.probes == 4) return RunInVectors<Op, 4>(filter, hashes, count, answers);
    return RunInVectors<Op, 16>(filter, hashes, count, answers);
  }
#endif
  RunPipeline(SingleKeyKernel<Op, OneByOne>{filter}, hashes, count, answers);
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

WORMHASH_DEFINE_BATCH_KERNELS(SectorizedKernels, RunSectorized);

}  // namespace wormhash::internal
#endif  // HWY_ONCE
