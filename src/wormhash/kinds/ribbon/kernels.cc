// Ribbon queries with a bit of the result to a lane, and the last step of a build.

#include "wormhash/kinds/ribbon/ribbon.h"

// clang-format off
#include "wormhash/simd/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/kinds/ribbon/kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "wormhash/kernels/pipeline-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {
namespace {

using ribbon::Ribbon;

#if WORMHASH_PORTABLE_TARGET
HWY_INLINE bool Holds(const Ribbon::Probe& probe) { return ribbon::PlainHolds(probe); }
#else
using ByteTag = hn::Repartition<uint8_t, WordTag>;

// Returns the parity of each word in its lowest bit. Each byte is folded into a nibble, whose
// parity a shuffle looks up, and the eight of those are added.
HWY_INLINE Words Parities(Words words) {
  alignas(16) static constexpr uint8_t kOfNibble[16] = {0, 1, 1, 0, 1, 0, 0, 1,
                                                        1, 0, 0, 1, 0, 1, 1, 0};
  const auto nibbles =
      hn::BitCast(ByteTag(), words ^ hn::ShiftRight<4>(words)) & hn::Set(ByteTag(), 15);
  return hn::SumsOf8(hn::TableLookupBytes(hn::LoadDup128(ByteTag(), kOfNibble), nibbles));
}

#if HWY_TARGET == HWY_AVX3
HWY_INLINE bool Holds(const Ribbon::Probe& probe) {
  unsigned wrong = 0;
  uint64_t used = (uint64_t{1} << probe.width) - 1;
  uint64_t j = 0;
  do {
    const auto lanes = static_cast<__mmask8>(used);
    const Words selected =
        (Words{_mm512_maskz_loadu_epi64(lanes, probe.first + j)} & Splat(probe.first_mask)) ^
        (Words{_mm512_maskz_loadu_epi64(lanes, probe.second + j)} & Splat(probe.second_mask));
    wrong |=
        (hn::TestBit(Parities(selected), Splat(1)).raw ^ static_cast<unsigned>(probe.result >> j)) &
        lanes;
    j += kLanes;
  } while ((used >>= kLanes) != 0);
  return wrong == 0;
}
#else
HWY_INLINE Words LoadAnywhere(const uint64_t* words) {
  return hn::BitCast(WordTag(), hn::LoadU(ByteTag(), reinterpret_cast<const uint8_t*>(words)));
}

HWY_INLINE bool Holds(const Ribbon::Probe& probe) {
  uint64_t parities = 0;
  for (uint64_t j = 0; j < probe.width; j += kLanes) {
    const Words selected = (LoadAnywhere(probe.first + j) & Splat(probe.first_mask)) ^
                           (LoadAnywhere(probe.second + j) & Splat(probe.second_mask));
    uint8_t bits[8];
    hn::StoreMaskBits(WordTag(), hn::TestBit(Parities(selected), Splat(1)), bits);
    parities |= uint64_t{bits[0]} << j;
  }
  return (parities ^ probe.result) << (64 - probe.width) == 0;
}
#endif
#endif  // !WORMHASH_PORTABLE_TARGET

HWY_NOINLINE bool QueryOne(const Ribbon& ribbon, uint64_t hash) {
  return Holds(ribbon.Locate(hash));
}

// This kernel locates one key at a time, and prefetches its blocks.
struct ScalarKernel {
  struct Stage {
    uint64_t hashes[kGroup];
    Ribbon::Probe probes[kGroup];
  };

  HWY_INLINE void Locate(Stage& stage, size_t count) const {
    for (size_t key = 0; key < count; ++key) stage.probes[key] = ribbon.Locate(stage.hashes[key]);
  }
  HWY_INLINE void Prefetch(const Stage& stage, size_t key) const {
    ribbon::PrefetchProbe(stage.probes[key]);
  }
  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* answers) const {
    for (size_t key = 0; key < count; ++key) {
      Prefetch(next, key);
      answers[key] = Holds(now.probes[key]);
    }
  }

  Ribbon ribbon;
};

#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
// Follows Ribbon::Locate() with a key to a lane. Only the few keys that are bumped
// from the first layer go one by one.
struct VectorKernel {
  struct Stage {
    uint64_t hashes[kGroup];  // Locate() leaves the results of the equations here.
    uint64_t first_words[kGroup];
    uint64_t second_words[kGroup];
    uint64_t first_masks[kGroup];
    uint64_t second_masks[kGroup];
    uint64_t widths[kGroup];
  };

  HWY_INLINE void FindSlots(uint64_t* codes, size_t count, uint64_t* slots) const {
    static_assert(ribbon::kSegmentStarts == 1 << 15 && ribbon::kBucketStarts == 1 << 7 &&
                  kGroup <= 64);
    const ribbon::Layer& layer = ribbon.layers[0];
    uint64_t bumped = 0;
    for (size_t key = 0; key < count; key += kLanes) {
      Words state = Multiply(LoadWords(codes + key), Splat(kSpreadFactor));
      StoreWords(state, codes + key);
      const Words starts = WormNext(state, Splat(layer.starts));
      StoreWords(starts + hn::ShiftLeft<6>(hn::ShiftRight<15>(starts)), slots + key);
      // A byte has the levels of four buckets, and so of 512 starts.
      const Words levels = GatherBytes(layer.thresholds, hn::ShiftRight<9>(starts)) >>
                           (hn::ShiftRight<6>(starts) & Splat(6));
      const Words thresholds = Splat(kPackedThresholds) >> hn::ShiftLeft<3>(levels & Splat(3));
      uint8_t bits[8];
      hn::StoreMaskBits(
          WordTag(), IsBelow(starts & Splat(ribbon::kBucketStarts - 1), thresholds & Splat(0xff)),
          bits);
      bumped |= uint64_t{bits[0]} << key;
    }
    for (; bumped != 0; bumped &= bumped - 1) {
      const auto key = static_cast<size_t>(__builtin_ctzll(bumped));
      slots[key] = ribbon.FindSlot(codes[key]);
    }
  }

  HWY_INLINE void Locate(Stage& stage, size_t count) const {
    alignas(64) uint64_t slots[kGroup];
    FindSlots(stage.hashes, count, slots);
    const Words width = Splat(ribbon.width);
    const Words wide_blocks = Splat(ribbon.wide_blocks);
    for (size_t key = 0; key < count; key += kLanes) {
      const Words codes = LoadWords(stage.hashes + key);
      const Words mixed = Multiply(codes ^ hn::ShiftRight<32>(codes), Splat(ribbon::kFirstFactor));
      StoreWords(
          hn::ShiftRight<64 - ribbon::kMostWidth>(Multiply(mixed, Splat(ribbon::kSecondFactor))),
          stage.hashes + key);
      const Words block = hn::ShiftRight<6>(LoadWords(slots + key));
      const Words shift = LoadWords(slots + key) & Splat(63);
      StoreWords((mixed | Splat(1)) << shift, stage.first_masks + key);
      StoreWords(hn::ShiftRight<1>(mixed) >> (shift ^ Splat(63)), stage.second_masks + key);
      const auto is_wide = IsBelow(block, wide_blocks);
      const Words first =
          MultiplyHalves(block, width) + hn::IfThenElse(is_wide, block, wide_blocks);
      StoreWords(first, stage.first_words + key);
      StoreWords(first + hn::IfThenZeroElse(shift == Splat(0),
                                            width + hn::IfThenElseZero(is_wide, Splat(1))),
                 stage.second_words + key);
      StoreWords(width + hn::IfThenElseZero(IsBelow(block + Splat(1), wide_blocks), Splat(1)),
                 stage.widths + key);
    }
  }

  HWY_INLINE Ribbon::Probe ProbeOf(const Stage& stage, size_t key) const {
    return {ribbon.solution + stage.first_words[key],
            ribbon.solution + stage.second_words[key],
            stage.first_masks[key],
            stage.second_masks[key],
            stage.hashes[key],
            stage.widths[key]};
  }
  HWY_INLINE void Prefetch(const Stage& stage, size_t key) const {
    ribbon::PrefetchProbe(ProbeOf(stage, key));
  }
  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* answers) const {
    for (size_t key = 0; key < count; ++key) {
      Prefetch(next, key);
      answers[key] = Holds(ProbeOf(now, key));
    }
  }

  static constexpr uint64_t kPackedThresholds = ribbon::kThresholds[1] << 8 |
                                                ribbon::kThresholds[2] << 16 |
                                                uint64_t{ribbon::kThresholds[3]} << 24;

  // Compares words that are below 2^63. For those the signed comparison gives the same result, and
  // is cheaper.
  HWY_INLINE static hn::Mask<WordTag> IsBelow(Words a, Words b) {
    const hn::RebindToSigned<WordTag> tag;
    return hn::RebindMask(WordTag(), hn::BitCast(tag, a) < hn::BitCast(tag, b));
  }

  // Loads eight bytes from each offset. The footer follows the thresholds, so no load leaves the
  // payload.
  HWY_INLINE static Words GatherBytes(const uint8_t* bytes, Words offsets) {
    return hn::GatherOffset(WordTag(), reinterpret_cast<const uint64_t*>(bytes),
                            hn::BitCast(hn::RebindToSigned<WordTag>(), offsets));
  }

  Ribbon ribbon;
};
#endif

}  // namespace

#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
// A single query beyond the cache is as fast as it is short, since the processor then overlaps the
// cache misses of more queries. So this is Ribbon::Locate() for the usual key alone, which lies in
// the first of several layers. A next block then always exists.
struct FirstLayerKey {
  HWY_INLINE FirstLayerKey(const Ribbon& ribbon, uint64_t hash)
      : code(ribbon::FirstCode(hash)),
        start(static_cast<uint64_t>(__uint128_t{code} * ribbon.first_layer.starts >> 64)) {}

  HWY_INLINE bool IsBumped(const Ribbon& ribbon) const {
    const unsigned levels = ribbon.first_layer.thresholds[start / (4 * ribbon::kBucketStarts)];
    return start % ribbon::kBucketStarts < ribbon::kThresholds[levels >> (start >> 6 & 6) & 3];
  }

  // `first_mask` has the coefficients as they are, and `second_mask` their shift.
  template <bool HasWideBlocks>
  HWY_INLINE Ribbon::Probe Locate(const Ribbon& ribbon) const {
    const ribbon::Equation equation = ribbon::EquationOf(code);
    const uint64_t block = start / ribbon::kBlockSlots + start / ribbon::kSegmentStarts;
    const uint64_t wide = HasWideBlocks ? ribbon.wide_blocks : 0;
    const uint64_t* const first = ribbon.solution + block * ribbon.width + std::min(block, wide);
    return {first,
            first + ribbon.width + uint64_t{block < wide},
            equation.coefficients,
            start,
            equation.result,
            ribbon.width + uint64_t{block + 1 < wide}};
  }

  uint64_t code;
  uint64_t start;
};

#if HWY_TARGET == HWY_AVX3
#define WORMHASH_RIBBON_ATTR __attribute__((target(HWY_TARGET_STR ",avx512vbmi2,avx512vpopcntdq")))
HWY_INLINE bool CanCountInVectors() {
  return __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("avx512vpopcntdq");
}

// Returns the parities of the words from `j` on, of which `used` has a bit for each that counts.
WORMHASH_RIBBON_ATTR HWY_INLINE uint64_t ParitiesFrom(const Ribbon::Probe& probe, uint64_t j,
                                                      uint64_t used) {
  const auto lanes = static_cast<__mmask8>(used >> j);
  const __m512i slots = _mm512_shrdv_epi64(_mm512_maskz_loadu_epi64(lanes, probe.first + j),
                                           _mm512_maskz_loadu_epi64(lanes, probe.second + j),
                                           Splat(probe.second_mask).raw);
  const Words counts{_mm512_popcnt_epi64(slots & Splat(probe.first_mask).raw)};
  return uint64_t{_mm512_movepi64_mask(hn::ShiftLeft<63>(counts).raw)} << j;
}
#else
#define WORMHASH_RIBBON_ATTR
HWY_INLINE bool CanCountInVectors() { return true; }

HWY_INLINE uint64_t ParitiesFrom(const Ribbon::Probe& probe, uint64_t j, uint64_t /*used*/) {
  const uint64_t shift = probe.second_mask % ribbon::kBlockSlots;
  const Words selected =
      (LoadAnywhere(probe.first + j) & Splat(probe.first_mask << shift)) ^
      (LoadAnywhere(probe.second + j) & Splat(probe.first_mask >> 1 >> (63 - shift)));
  const __m256d signs = _mm256_castsi256_pd(hn::ShiftLeft<63>(Parities(selected)).raw);
  return uint64_t{static_cast<unsigned>(_mm256_movemask_pd(signs))} << j;
}
#endif

// No block is wider than `Vectors` vectors.
template <size_t Vectors, bool HasWideBlocks>
WORMHASH_RIBBON_ATTR bool QueryFirstLayer(const Ribbon& ribbon, uint64_t hash) {
  const FirstLayerKey key(ribbon, hash);
  if (HWY_UNLIKELY(key.IsBumped(ribbon))) return QueryOne(ribbon, hash);
  const Ribbon::Probe probe = key.Locate<HasWideBlocks>(ribbon);
  const uint64_t used = (uint64_t{1} << probe.width) - 1;
  uint64_t wrong = probe.result;
  WORMHASH_UNROLL
  for (size_t i = 0; i < Vectors; ++i) wrong ^= ParitiesFrom(probe, i * kLanes, used);
  return (wrong & used) == 0;
}
#undef WORMHASH_RIBBON_ATTR

template <size_t Vectors = 1>
ribbon::SingleQuery FirstLayerQueryFor(const Ribbon& ribbon) {
  const bool has_wide_blocks = ribbon.wide_blocks > 0;
  if constexpr (Vectors * kLanes < ribbon::kMostWidth) {
    if (ribbon.width + uint64_t{has_wide_blocks} > Vectors * kLanes)
      return FirstLayerQueryFor<Vectors + 1>(ribbon);
  }
  return has_wide_blocks ? QueryFirstLayer<Vectors, true> : QueryFirstLayer<Vectors, false>;
}
#endif

ribbon::SingleQuery ChooseRibbonQuery([[maybe_unused]] const Ribbon& ribbon) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
  if (ribbon.first_layer.thresholds != nullptr && CanCountInVectors())
    return FirstLayerQueryFor(ribbon);
#endif
  return QueryOne;
}

void QueryRibbon(const Ribbon& ribbon, const HashStream& hashes, bool* answers) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
  // The vector kernel multiplies by 32-bit factors, so the number of starts and of blocks must fit
  // those.
  if (ribbon.layers[0].thresholds != nullptr &&
      (ribbon.layers[0].starts | ribbon.blocks) >> 32 == 0)
    return RunPipeline(VectorKernel{ribbon}, hashes, answers);
#endif
  RunPipeline(ScalarKernel{ribbon}, hashes, answers);
}

// Each column keeps the bits of the 64 slots from the current one on, so a new bit
// is one parity.
void SubstituteRibbon(const ribbon::Equation* rows, uint64_t blocks, uint64_t width,
                      uint64_t* solution) {
#if WORMHASH_PORTABLE_TARGET
  for (uint64_t j = 0; j < width; ++j) {
    uint64_t column = 0;
    for (uint64_t slot = blocks * ribbon::kBlockSlots; slot-- > 0;) {
      column <<= 1;
      column |= (static_cast<uint64_t>(__builtin_parityll(column & rows[slot].coefficients)) ^
                 rows[slot].result >> j) &
                1;
      if (slot % ribbon::kBlockSlots == 0)
        solution[slot / ribbon::kBlockSlots * width + j] = column;
    }
  }
#else
  // A step waits for the one before, so a few more columns beside it cost nothing.
  constexpr size_t kColumns = kLanes == 8 ? 16 : 12;
  constexpr size_t kVectors = kColumns / kLanes;
  for (uint64_t first = 0; first < width; first += kColumns) {
    Words columns[kVectors];
    for (Words& column : columns) column = Splat(0);
    for (uint64_t block = blocks; block-- > 0;) {
      for (uint64_t slot = ribbon::kBlockSlots; slot-- > 0;) {
        const ribbon::Equation& row = rows[block * ribbon::kBlockSlots + slot];
        WORMHASH_UNROLL
        for (size_t i = 0; i < kVectors; ++i) {
          const Words wanted = Splat(row.result) >> hn::Iota(WordTag(), first + i * kLanes);
          const Words shifted = columns[i] + columns[i];
          columns[i] =
              shifted | ((Parities(shifted & Splat(row.coefficients)) ^ wanted) & Splat(1));
        }
      }
      uint64_t words[kColumns];
      for (size_t i = 0; i < kVectors; ++i) StoreWords(columns[i], words + i * kLanes);
      std::copy_n(words, std::min<uint64_t>(kColumns, width - first),
                  solution + block * width + first);
    }
  }
#endif
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

HWY_EXPORT(ChooseRibbonQuery);
HWY_EXPORT(QueryRibbon);
HWY_EXPORT(SubstituteRibbon);

ribbon::SingleQuery ribbon::ChooseSingleQuery(const Ribbon& ribbon) {
  return HWY_DYNAMIC_DISPATCH(ChooseRibbonQuery)(ribbon);
}

void ribbon::Query(const Ribbon& ribbon, const HashStream& hashes, bool* answers) {
  HWY_DYNAMIC_DISPATCH(QueryRibbon)(ribbon, hashes, answers);
}

void ribbon::Substitute(const Equation* rows, uint64_t blocks, uint64_t width, uint64_t* solution) {
  HWY_DYNAMIC_DISPATCH(SubstituteRibbon)(rows, blocks, width, solution);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
