// Vector code for ribbon filter queries, and for back substitution, the last step of a build. Each
// SIMD lane computes one bit of an equation's result. ribbon.h explains the method and its terms.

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

// Returns a vector in which the lowest bit of each lane is the parity of that lane of `words`.
HWY_INLINE Words Parities(Words words) {
  alignas(16) static constexpr uint8_t kOfNibble[16] = {0, 1, 1, 0, 1, 0, 0, 1,
                                                        1, 0, 0, 1, 0, 1, 1, 0};
  // Each byte is replaced by the xor of its two nibbles, which preserves the byte's parity.
  const auto nibbles =
      hn::BitCast(ByteTag(), words ^ hn::ShiftRight<4>(words)) & hn::Set(ByteTag(), 15);
  // The table lookup turns each byte into its parity, and each lane then sums its eight bytes.
  return hn::SumsOf8(hn::TableLookupBytes(hn::LoadDup128(ByteTag(), kOfNibble), nibbles));
}

#if HWY_TARGET == HWY_AVX3
// Returns whether the stored slots satisfy the key's equation. It checks eight bits at a time.
HWY_INLINE bool Holds(const Ribbon::Probe& probe) {
  unsigned wrong = 0;
  uint64_t used = (uint64_t{1} << probe.width) - 1;
  uint64_t j = 0;
  do {
    const auto lanes = static_cast<__mmask8>(used);
    // Lane i holds bit `j + i` of the key's slots. The masks select those slots in the two blocks.
    const Words selected =
        (Words{_mm512_maskz_loadu_epi64(lanes, probe.first + j)} & Splat(probe.first_mask)) ^
        (Words{_mm512_maskz_loadu_epi64(lanes, probe.second + j)} & Splat(probe.second_mask));
    // Each lane's parity is one bit of the xor of those slots. `wrong` collects the bits that
    // differ from the key's expected result.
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
    // Lane i holds bit `j + i` of the key's slots. The masks select those slots in the two blocks.
    const Words selected = (LoadAnywhere(probe.first + j) & Splat(probe.first_mask)) ^
                           (LoadAnywhere(probe.second + j) & Splat(probe.second_mask));
    uint8_t bits[8];
    // Bit i of bits[0] gets the parity of lane i, which is bit j + i of the xor of those slots.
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

// ScalarKernel is the batch query that finds each key's blocks in scalar code, and prefetches them.
struct ScalarKernel {
  struct Stage {
    Ribbon::Probe probes[kGroup];
  };

  HWY_INLINE void Locate(HashArray hashes, Stage& stage, size_t count) const {
    for (size_t key = 0; key < count; ++key) stage.probes[key] = ribbon.Locate(hashes[key]);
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
// VectorKernel is the batch query that does the work of Ribbon::Locate() with one key in each SIMD
// lane. The few keys that were bumped out of the first layer fall back to scalar code.
struct VectorKernel {
  struct Stage {
    uint64_t results[kGroup];  // Each is the value that one key's slots must xor to.
    uint64_t first_words[kGroup];
    uint64_t second_words[kGroup];
    uint64_t first_masks[kGroup];
    uint64_t second_masks[kGroup];
    uint64_t widths[kGroup];
  };

  // Writes each key's start slot to `slots`. `codes` gets each key's code, which is the rehashed
  // value that determines the key's equation.
  HWY_INLINE void FindSlots(HashArray hashes, size_t count, uint64_t* codes,
                            uint64_t* slots) const {
    static_assert(ribbon::kSegmentStarts == 1 << 15 && ribbon::kBucketStarts == 1 << 7 &&
                  kGroup <= 64);
    const ribbon::Layer& layer = ribbon.layers[0];
    uint64_t bumped = 0;
    for (size_t key = 0; key < count; key += kLanes) {
      // Each lane holds FirstCode() of one key's hash, which is the hash times an odd constant.
      Words state = Multiply(LoadHashes(hashes, key), Splat(kSpreadFactor));
      StoreWords(state, codes + key);
      // Each lane holds the key's start position in the first layer.
      const Words starts = WormNext(state, Splat(layer.starts));
      // `slots` gets each start position's slot. 64 padding slots follow every 2^15 positions.
      StoreWords(starts + hn::ShiftLeft<6>(hn::ShiftRight<15>(starts)), slots + key);
      // The lowest two bits of each lane say which of the four kThresholds the key's bucket uses.
      // One byte of `layer.thresholds` covers four buckets, or 512 start positions.
      const Words levels = GatherBytes(layer.thresholds, hn::ShiftRight<9>(starts)) >>
                           (hn::ShiftRight<6>(starts) & Splat(6));
      // The lowest byte of each lane holds the bucket's threshold: 0, 18, 42 or 128.
      const Words thresholds = Splat(kPackedThresholds) >> hn::ShiftLeft<3>(levels & Splat(3));
      uint8_t bits[8];
      // `bits` marks the keys that start below the threshold, and so are in a later layer.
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

  HWY_INLINE void Locate(HashArray hashes, Stage& stage, size_t count) const {
    alignas(64) uint64_t slots[kGroup];
    alignas(64) uint64_t all_codes[kGroup];
    FindSlots(hashes, count, all_codes, slots);
    const Words width = Splat(ribbon.width);
    const Words wide_blocks = Splat(ribbon.wide_blocks);
    for (size_t key = 0; key < count; key += kLanes) {
      const Words codes = LoadWords(all_codes + key);
      // Each lane of `mixed` holds one key's 64 coefficients, except that bit 0 is not yet set.
      const Words mixed = Multiply(codes ^ hn::ShiftRight<32>(codes), Splat(ribbon::kFirstFactor));
      // `results` gets the value that each key's slots must xor to, as in EquationOf().
      StoreWords(
          hn::ShiftRight<64 - ribbon::kMostWidth>(Multiply(mixed, Splat(ribbon::kSecondFactor))),
          stage.results + key);
      // `block` holds the block of the key's start slot, and `shift` the slot's offset in it.
      const Words block = hn::ShiftRight<6>(LoadWords(slots + key));
      const Words shift = LoadWords(slots + key) & Splat(63);
      // The coefficients are split into a mask for the key's block and a mask for the next block.
      StoreWords((mixed | Splat(1)) << shift, stage.first_masks + key);
      StoreWords(hn::ShiftRight<1>(mixed) >> (shift ^ Splat(63)), stage.second_masks + key);
      // This mask marks the lanes whose block is wide, meaning that it has `width + 1` words.
      const auto is_wide = IsBelow(block, wide_blocks);
      // `first` is the block's word offset: `block * width`, plus 1 for each earlier wide block.
      const Words first =
          MultiplyHalves(block, width) + hn::IfThenElse(is_wide, block, wide_blocks);
      StoreWords(first, stage.first_words + key);
      // `second_words` gets the index of the next block's first word. If the equation lies wholly
      // in one block (`shift` is 0), it gets `first` again.
      StoreWords(first + hn::IfThenZeroElse(shift == Splat(0),
                                            width + hn::IfThenElseZero(is_wide, Splat(1))),
                 stage.second_words + key);
      // `widths` gets the number of bits to check, which is `width + 1` if both blocks are wide.
      StoreWords(width + hn::IfThenElseZero(IsBelow(block + Splat(1), wide_blocks), Splat(1)),
                 stage.widths + key);
    }
  }

  HWY_INLINE Ribbon::Probe ProbeOf(const Stage& stage, size_t key) const {
    return {ribbon.solution + stage.first_words[key],
            ribbon.solution + stage.second_words[key],
            stage.first_masks[key],
            stage.second_masks[key],
            stage.results[key],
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

  // Returns a mask of the lanes where a < b. Both must be below 2^63, so that the cheaper signed
  // comparison gives the same result as an unsigned one.
  HWY_INLINE static hn::Mask<WordTag> IsBelow(Words a, Words b) {
    const hn::RebindToSigned<WordTag> tag;
    return hn::RebindMask(WordTag(), hn::BitCast(tag, a) < hn::BitCast(tag, b));
  }

  // Loads eight bytes into each lane, from `bytes` plus the lane's offset. A load may run past the
  // end of the thresholds, but it stays in bounds because the filter's footer follows them.
  HWY_INLINE static Words GatherBytes(const uint8_t* bytes, Words offsets) {
    return hn::GatherOffset(WordTag(), reinterpret_cast<const uint64_t*>(bytes),
                            hn::BitCast(hn::RebindToSigned<WordTag>(), offsets));
  }

  Ribbon ribbon;
};
#endif

}  // namespace

#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
// FirstLayerKey is a faster Ribbon::Locate() for the common case: a key in the first of several
// layers. Such a key is never in the filter's last block, so the next block can always be read.
// With fewer instructions in each query, the processor overlaps more queries' cache misses.
struct FirstLayerKey {
  HWY_INLINE FirstLayerKey(const Ribbon& ribbon, uint64_t hash)
      : code(ribbon::FirstCode(hash)),
        start(static_cast<uint64_t>(__uint128_t{code} * ribbon.first_layer.starts >> 64)) {}

  HWY_INLINE bool IsBumped(const Ribbon& ribbon) const {
    const unsigned levels = ribbon.first_layer.thresholds[start / (4 * ribbon::kBucketStarts)];
    return start % ribbon::kBucketStarts < ribbon::kThresholds[levels >> (start >> 6 & 6) & 3];
  }

  // The returned Probe differs from Ribbon::Locate()'s in two fields. `first_mask` holds the
  // unshifted coefficients, and `second_mask` holds the start position. ParitiesFrom() later shifts
  // by `second_mask % 64` to align the coefficients with the slots.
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

// Returns bits `j` to `j + 7`, in place, of the xor of the slots that the key's equation selects.
// `used` is a mask of the bits that a slot has. Words for bits outside the mask are not loaded.
WORMHASH_RIBBON_ATTR HWY_INLINE uint64_t ParitiesFrom(const Ribbon::Probe& probe, uint64_t j,
                                                      uint64_t used) {
  const auto lanes = static_cast<__mmask8>(used >> j);
  // The key's 64 slots span two blocks, and the funnel shift joins the two parts. Lane i then holds
  // bit `j + i` of all 64 slots.
  const __m512i slots = _mm512_shrdv_epi64(_mm512_maskz_loadu_epi64(lanes, probe.first + j),
                                           _mm512_maskz_loadu_epi64(lanes, probe.second + j),
                                           Splat(probe.second_mask).raw);
  // Each lane holds the number of 1 bits among the slots that the coefficients select.
  const Words counts{_mm512_popcnt_epi64(slots & Splat(probe.first_mask).raw)};
  // The lowest bit of a count is its parity. It moves to the sign bit, and the signs are collected.
  return uint64_t{_mm512_movepi64_mask(hn::ShiftLeft<63>(counts).raw)} << j;
}
#else
#define WORMHASH_RIBBON_ATTR
HWY_INLINE bool CanCountInVectors() { return true; }

// Returns bits `j` to `j + 3`, in place, of the xor of the slots that the key's equation selects.
HWY_INLINE uint64_t ParitiesFrom(const Ribbon::Probe& probe, uint64_t j, uint64_t /*used*/) {
  const uint64_t shift = probe.second_mask % ribbon::kBlockSlots;
  // Lane i holds bit `j + i` of the key's slots. The masks select those slots in the two blocks.
  const Words selected =
      (LoadAnywhere(probe.first + j) & Splat(probe.first_mask << shift)) ^
      (LoadAnywhere(probe.second + j) & Splat(probe.first_mask >> 1 >> (63 - shift)));
  // The sign bit of each lane holds that lane's parity, for movemask to collect.
  const __m256d signs = _mm256_castsi256_pd(hn::ShiftLeft<63>(Parities(selected)).raw);
  return uint64_t{static_cast<unsigned>(_mm256_movemask_pd(signs))} << j;
}
#endif

// Queries one key, with a fast path for keys in the first layer. The words of every block must fit
// in `Vectors` vectors.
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

void QueryRibbon(const Ribbon& ribbon, const HashStream& hashes, size_t count, bool* answers) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
  // VectorKernel uses 32-bit multiplies, so the number of start positions and the number of blocks
  // must both be below 2^32.
  if (ribbon.layers[0].thresholds != nullptr &&
      (ribbon.layers[0].starts | ribbon.blocks) >> 32 == 0)
    return RunPipeline(VectorKernel{ribbon}, hashes, count, answers);
#endif
  RunPipeline(ScalarKernel{ribbon}, hashes, count, answers);
}

// Does back substitution, from the last slot to the first. Each bit j of the slots is solved
// independently, using a word called a column that holds bit j of the 64 most recently solved
// slots. Bit j of the next slot is `parity(column & coefficients)`, xored with bit j of the result
// in that slot's equation.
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
  // Each lane solves one column, which is one bit position of all the slots. A slot depends on the
  // slot before it, so one vector would leave the processor idle. Several are solved together.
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
          // The lowest bit of each lane holds the equation's result bit for that lane's column.
          const Words wanted = Splat(row.result) >> hn::Iota(WordTag(), first + i * kLanes);
          // Each lane holds its column shifted left by one, which frees bit 0 for the current slot.
          const Words shifted = columns[i] + columns[i];
          // Bit 0 of each lane gets the value that makes the selected bits xor to the result bit.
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

ribbon::SingleQuery ribbon::ChooseSingleQuery(const Ribbon& ribbon) {
  return WORMHASH_DISPATCH(ChooseRibbonQuery)(ribbon);
}

void ribbon::Query(const Ribbon& ribbon, const HashStream& hashes, size_t count, bool* answers) {
  WORMHASH_DISPATCH(QueryRibbon)(ribbon, hashes, count, answers);
}

void ribbon::Substitute(const Equation* rows, uint64_t blocks, uint64_t width, uint64_t* solution) {
  WORMHASH_DISPATCH(SubstituteRibbon)(rows, blocks, width, solution);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
