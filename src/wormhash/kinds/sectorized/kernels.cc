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

// Batches prefetch only if the filter has at least this many words (256 KiB). A smaller filter
// stays in the L2 cache, where prefetching only adds work.
constexpr uint64_t kPrefetchFromWords = (256 << 10) / 8;

template <int Probes, bool Inserts, bool Prefetches>
struct VectorKernel {
  using Narrow = Avx2Sectors<Probes>;
  using Wide = Avx512Sectors<Probes>;
  static constexpr bool kIsWide = HWY_TARGET == HWY_AVX3 && Probes != 4;

  struct Stage {
    uint64_t hashes[kGroup];  // Locate() replaces each hash with FirstPicks(hash).
    uint64_t second_picks[Probes == 16 ? kGroup : 8];
    uint64_t first_words[kGroup];
  };

  // Masks each byte of `picks` down to a valid shift count, as the AVX2 code requires. The AVX-512
  // code rotates instead of shifting, and needs no mask.
  HWY_INLINE static Words Prepared(Words picks) {
    return kIsWide ? picks : picks & Splat(Narrow::kPickBits);
  }

  HWY_INLINE void Locate(Stage& stage, size_t count) const {
    for (size_t key = 0; key < count; key += kLanes) {
      Words hashes = LoadWords(stage.hashes + key);
      // Each lane holds FirstPicks() of one key: its bit positions in sectors 0 to 7.
      const Words first = Multiply(hashes, Splat(kSectorMultiplier));
      StoreWords(Prepared(first), stage.hashes + key);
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
      // `found` collects the results of 16 queries, one bit for each key. After the loop, key
      // `step + i` passes if bit i is 1 in every lane.
      auto found = decltype(PickedBits(now, 0)){};
      WORMHASH_UNROLL
      for (size_t i = 0; i < kGroupStep; ++i) {
        Prefetch(next, step + i);
        if constexpr (Inserts) {
          Set(now, step + i);
        } else {
          // Each lane shifts left by one, and its bit 0 gets one key's result. The keys are taken
          // in reverse order, so that the first key ends up in bit 0.
          found = (found + found) | (PickedBits(now, step + kGroupStep - 1 - i) & 1);
        }
      }
      if constexpr (!Inserts) StoreBools(InAllLanes(found), answers + step);
    }
  }

  HWY_INLINE void Set(const Stage& stage, size_t key) const {
    uint64_t* const block = filter.words + stage.first_words[key];
    const uint64_t first = stage.hashes[key];
    const uint64_t second = Probes == 16 ? stage.second_picks[key] : 0;
    if constexpr (kIsWide) {
      Wide::Set(block, Wide::Mask(first, second));
    } else {
      Narrow::Set(block, {U64x4{} + first, U64x4{} + second});
    }
  }

  // Tests the key's bit in each sector of its block. The key passes if the lowest bit of every
  // returned lane is 1. The lanes' other bits are arbitrary.
  HWY_INLINE auto PickedBits(const Stage& stage, size_t key) const {
    const uint64_t* const block = filter.words + stage.first_words[key];
    const uint64_t first = stage.hashes[key];
    const uint64_t second = Probes == 16 ? stage.second_picks[key] : 0;
    if constexpr (kIsWide) {
      return Wide::PickedBits(block, first, second);
    } else {
      using Lanes = std::conditional_t<Probes == 16, U32x8, U64x4>;
      return Lanes(Narrow::PickedBits(block, {U64x4{} + first, U64x4{} + second}));
    }
  }

  // Returns the low 16 bits of the bitwise AND of all the lanes.
  template <typename Lanes>
  HWY_INLINE static uint16_t InAllLanes(Lanes lanes) {
    // `four` holds four 64-bit words: the whole of a 256-bit vector, or the AND of the two halves
    // of a 512-bit vector.
    __m256i four;
    if constexpr (sizeof(Lanes) == 64) {
      four = _mm512_castsi512_si256(__m512i(lanes)) & _mm512_extracti64x4_epi64(__m512i(lanes), 1);
    } else {
      four = __m256i(lanes);
    }
    // `two` holds the AND of the two halves of `four`.
    const __m128i two = _mm256_castsi256_si128(four) & _mm256_extracti128_si256(four, 1);
    // `one` is the AND of the two words of `two`. With 16 probes it still holds two 32-bit lanes,
    // which the last line ANDs together.
    const auto one = static_cast<uint64_t>(_mm_cvtsi128_si64(two & _mm_unpackhi_epi64(two, two)));
    return static_cast<uint16_t>(Probes == 16 ? one & one >> 32 : one);
  }

  // Stores bit i of `bits` as `answers[i]`, for all 16 bits at once.
  HWY_INLINE static void StoreBools(uint16_t bits, bool* answers) {
    const hn::FixedTag<uint8_t, kGroupStep> tag;
    const uint64_t word = bits;
    const auto are_set = hn::LoadMaskBits(tag, reinterpret_cast<const uint8_t*>(&word));
    hn::StoreU(hn::IfThenElseZero(are_set, hn::Set(tag, 1)), tag,
               reinterpret_cast<uint8_t*>(answers));
  }

  Geometry filter;
};

template <int Probes, bool Inserts>
void RunInVectors(const Geometry& filter, const HashStream& hashes, bool* answers) {
  if (filter.range * SectorizedLayout::BlockWords(Probes) < kPrefetchFromWords)
    return RunPipeline(VectorKernel<Probes, Inserts, false>{filter}, hashes, answers);
  RunPipeline(VectorKernel<Probes, Inserts, true>{filter}, hashes, answers);
}

#endif

// OneByOne processes a batch one key at a time. ARM always uses it, because finding several keys'
// blocks at once needs a 64-bit vector multiply, which NEON lacks.
#if HWY_ARCH_ARM && !WORMHASH_PORTABLE_TARGET
using OneByOne = SectorizedWith<NeonSectors>;
#else
using OneByOne = SectorizedWith<PlainSectors>;
#endif

template <bool Inserts>
void Run(const Geometry& filter, const HashStream& hashes, bool* answers) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
  if (FitsVectors(filter)) {
    if (filter.probes == 4) return RunInVectors<4, Inserts>(filter, hashes, answers);
    if (filter.probes == 8) return RunInVectors<8, Inserts>(filter, hashes, answers);
    return RunInVectors<16, Inserts>(filter, hashes, answers);
  }
#endif
  RunPipeline(SingleKeyKernel<OneByOne, Inserts>{filter}, hashes, answers);
}

}  // namespace

void InsertSectorized(const Geometry& filter, const HashStream& hashes) {
  Run<true>(filter, hashes, nullptr);
}

void QuerySectorized(const Geometry& filter, const HashStream& hashes, bool* answers) {
  Run<false>(filter, hashes, answers);
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

void InsertSectorized(const Geometry& filter, const HashStream& hashes) {
  WORMHASH_DISPATCH(InsertSectorized)(filter, hashes);
}

void QuerySectorized(const Geometry& filter, const HashStream& hashes, bool* answers) {
  WORMHASH_DISPATCH(QuerySectorized)(filter, hashes, answers);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
