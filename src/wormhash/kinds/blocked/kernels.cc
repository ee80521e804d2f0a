// Batch insert and query for the blocked Bloom filter.

#include "wormhash/internal/layouts/blocked.h"
#include "wormhash/kinds/blocked/blocked.h"
#include "wormhash/rates/search.h"
#include "wormhash/simd/targets.h"

#if defined(__x86_64__)
#include "wormhash/internal/layouts/blocked_x86.h"
#endif

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/kinds/blocked/kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "wormhash/kinds/blocked/block_finder-inl.h"
#include "wormhash/kinds/blocked/avx512-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

namespace {

#if !WORMHASH_PORTABLE_TARGET

// Returns the next probe (a bit position from 0 to 510) in each lane, and advances `states`. This
// equals Worm::Next() with a range of 511, but computes 511 * s as 512 * s - s.
HWY_INLINE Words NextProbes(Words& states) {
  // Each lane holds the low word of 512 * s, where s is the lane's state.
  const Words shifted = hn::ShiftLeft<9>(states);
  // Each lane holds the high word of `511 * s`: the top nine bits of `s`, minus any borrow.
  const Words probes = hn::ShiftRight<55>(states) + hn::VecFromMask(WordTag(), shifted < states);
  // Each lane holds the low word of 511 * s, which is the next state.
  states = shifted - states;
  return probes;
}

// LaneInsert inserts keys with one key in each SIMD lane, so it works on vectors of any width. Each
// round of its outer loop sets one bit of every key in the group.
struct LaneInsert : BlockFinder<> {
  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count,
                        bool* /*answers*/) const {
    alignas(64) uint64_t states[kGroup];
    alignas(64) uint64_t words[kGroup];
    alignas(64) uint64_t masks[kGroup];
    for (int probe = 0; probe < filter.probes; ++probe) {
      for (size_t key = 0; key < count; key += kLanes) {
        Words state = LoadWords((probe == 0 ? now.states : states) + key);
        // Each lane holds the position of one key's next bit within that key's block.
        const Words bits = NextProbes(state);
        StoreWords(state, states + key);
        // `words` gets the index of the filter word that contains the bit.
        StoreWords(LoadWords(now.first_words + key) + hn::ShiftRight<6>(bits), words + key);
        // `masks` gets a single 1, at the bit's position in that word.
        StoreWords(Splat(1) << (bits & Splat(63)), masks + key);
      }
      for (size_t step = 0; step < count; step += 8) {
        // The prefetches for the next group of keys are spread over the rounds of the `probe` loop,
        // because issuing them all at once would stall the processor.
        for (int i = probe; i < 8; i += filter.probes)
          Prefetch(next, step + static_cast<size_t>(i));
        WORMHASH_UNROLL
        for (size_t key = step; key < step + 8; ++key) filter.words[words[key]] |= masks[key];
      }
    }
  }
};

#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3
// HalvesInsertIfNew computes the bit positions of eight keys with one key in each lane. It then
// gathers a key's bits into masks for the two halves of its block, which it reads and writes once.
struct HalvesInsertIfNew : BlockFinder<> {
  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* are_new) const {
    // A filter at a rate of 1% has this many probes. With a constant, the loops are unrolled.
    constexpr int kUsualProbes = 7;
    if (filter.probes == kUsualProbes) return VisitWith(kUsualProbes, now, next, count, are_new);
    VisitWith(filter.probes, now, next, count, are_new);
  }

  HWY_INLINE void VisitWith(int probes, const Stage& now, const Stage& next, size_t count,
                            bool* are_new) const {
    alignas(64) uint64_t bits[rates::kMaxProbes][kGroupStep];
    // Lane w holds the position in the block of the first bit of word w of each half.
    const U64x4 low_starts = {0, 64, 128, 192};
    const U64x4 high_starts = low_starts + 256;
    const __m256i one = _mm256_set1_epi64x(1);
    for (size_t step = 0; step < count; step += kGroupStep) {
      for (size_t i = 0; i < kGroupStep; i += kLanes) {
        Words states = LoadWords(now.states + step + i);
        for (int probe = 0; probe < probes; ++probe)
          StoreWords(NextProbes(states), bits[probe] + i);
      }
      // This keeps `bits` in memory, from where a load broadcasts a value at no extra cost.
      asm("" : "+m"(bits));
      for (size_t i = 0; i < kGroupStep; ++i) {
        Prefetch(next, step + i);
        __m256i low = _mm256_setzero_si256();
        __m256i high = low;
        // The xor gives the bit's offset in the lane whose word contains it. In the other lanes the
        // xor is 64 or more, so the shift gives 0.
        for (int probe = 0; probe < probes; ++probe) {
          low |= _mm256_sllv_epi64(one, __m256i(bits[probe][i] ^ low_starts));
          high |= _mm256_sllv_epi64(one, __m256i(bits[probe][i] ^ high_starts));
        }
        auto* const halves = reinterpret_cast<__m256i*>(Block(now, step + i));
        const __m256i old_low = _mm256_loadu_si256(halves);
        const __m256i old_high = _mm256_loadu_si256(halves + 1);
        const __m256i missing = (low & ~old_low) | (high & ~old_high);
        are_new[step + i] = _mm256_testz_si256(missing, missing) == 0;
        _mm256_storeu_si256(halves, old_low | low);
        _mm256_storeu_si256(halves + 1, old_high | high);
      }
    }
  }
};
using VectorInsertIfNew = HalvesInsertIfNew;
#else
// LaneInsertIfNew computes the bits of eight keys as LaneInsert does. It then finishes each key
// before it starts the next, so that a repeat within the batch is not new.
struct LaneInsertIfNew : BlockFinder<> {
  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* are_new) const {
    alignas(64) uint64_t words[rates::kMaxProbes][kGroupStep];
    alignas(64) uint64_t masks[rates::kMaxProbes][kGroupStep];
    for (size_t step = 0; step < count; step += kGroupStep) {
      for (size_t i = 0; i < kGroupStep; i += kLanes) {
        Words states = LoadWords(now.states + step + i);
        for (int probe = 0; probe < filter.probes; ++probe) {
          const Words bits = NextProbes(states);
          StoreWords(LoadWords(now.first_words + step + i) + hn::ShiftRight<6>(bits),
                     words[probe] + i);
          StoreWords(Splat(1) << (bits & Splat(63)), masks[probe] + i);
        }
      }
      for (size_t i = 0; i < kGroupStep; ++i) {
        Prefetch(next, step + i);
        uint64_t missing = 0;
        for (int probe = 0; probe < filter.probes; ++probe) {
          uint64_t& word = filter.words[words[probe][i]];
          missing |= masks[probe][i] & ~word;
          word |= masks[probe][i];
        }
        are_new[step + i] = missing != 0;
      }
    }
  }
};
using VectorInsertIfNew = LaneInsertIfNew;
#endif

// LaneQuery queries keys with one key in each SIMD lane.
struct LaneQuery : BlockFinder<> {
  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* answers) const {
    const hn::RebindToSigned<WordTag> index_tag;
    for (size_t key = 0; key < count; key += kLanes) {
      for (size_t lane = 0; lane < kLanes; ++lane) Prefetch(next, key + lane);
      Words states = LoadWords(now.states + key);
      Words all = Splat(1);
      for (int probe = 0; probe < filter.probes; ++probe) {
        // Each lane holds the position of one key's next bit within that key's block.
        const Words bits = NextProbes(states);
        // Each lane holds the index of the filter word that contains the bit.
        const Words words = LoadWords(now.first_words + key) + hn::ShiftRight<6>(bits);
        // The gather loads that word, and the shift moves the bit to the bottom. A lane of `all`
        // stays 1 only while every bit tested for its key is set.
        all = all & (hn::GatherIndex(WordTag(), filter.words, hn::BitCast(index_tag, words)) >>
                     (bits & Splat(63)));
      }
      StoreAnswers(all, answers + key);
    }
  }
};

// On x86, VectorQuery gives each of a key's probes its own SIMD lane. Compared with LaneQuery, it
// is 3 times as fast with AVX-512, and 1.4 times as fast with AVX2. It is written in intrinsics,
// because Highway 1.0 lacks the necessary permutes.
#if HWY_TARGET == HWY_AVX3

using VectorQuery = PairQuery;
#elif HWY_TARGET == HWY_AVX2
struct VectorQuery : BlockFinder<> {
  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* answers) const {
    for (size_t key = 0; key < count; ++key) {
      Prefetch(next, key);
      answers[key] = BlockContainsAvx2(Block(now, key), now.states[key], filter.probes);
    }
  }
};
#else
using VectorQuery = LaneQuery;
#endif

#endif  // !WORMHASH_PORTABLE_TARGET

}  // namespace

template <Operation Op>
void RunBlocked(const Geometry& filter, const HashStream& hashes, size_t count, bool* answers) {
#if !WORMHASH_PORTABLE_TARGET
  if constexpr (Op == Operation::kQuery) {
    // LaneQuery's gather needs aligned words, and a filter in a caller's buffer may be unaligned.
    const bool readable = !std::is_same_v<VectorQuery, LaneQuery> ||
                          reinterpret_cast<uintptr_t>(filter.words) % alignof(uint64_t) == 0;
    if (FitsVectors(filter) && readable)
      return RunPipeline(VectorQuery{{filter}}, hashes, count, answers);
  } else if (FitsVectors(filter)) {
#if HWY_TARGET == HWY_AVX3
    // MatrixInsert takes as long for one probe as for seven, so it is faster than LaneInsert only
    // with three probes or more.
    if (filter.probes > 2 && MatrixInsert<Op>::IsSupported())
      return RunPipeline(MatrixInsert<Op>{{filter}}, hashes, count, answers);
#endif
    using Lanes = std::conditional_t<Op == Operation::kInsert, LaneInsert, VectorInsertIfNew>;
    return RunPipeline(Lanes{{filter}}, hashes, count, answers);
  }
#endif
  RunPipeline(SingleKeyKernel<Op, PlainBlockedLayout>{filter}, hashes, count, answers);
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

WORMHASH_DEFINE_BATCH_KERNELS(BlockedKernels, RunBlocked);

}  // namespace wormhash::internal
#endif  // HWY_ONCE
