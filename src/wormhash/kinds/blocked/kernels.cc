// Batches for the blocked layout.

#include "wormhash/internal/layouts/blocked.h"
#include "wormhash/kinds/blocked/blocked.h"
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

// This is the blocked layout in scalar code alone. Its single-key calls may otherwise use vectors.
struct PortableLayout : BlockedLayout {
  HWY_INLINE static void Insert(const Geometry& filter, uint64_t hash) {
    PlainInsert<BlockedLayout>(filter, hash);
  }
  HWY_INLINE static bool Contains(const Geometry& filter, uint64_t hash) {
    return PlainContains<BlockedLayout>(filter, hash);
  }
};

#if !WORMHASH_PORTABLE_TARGET

// Does Worm::Next(511) in each lane, without a multiply: 511 s = 512 s - s.
HWY_INLINE Words NextProbes(Words& states) {
  const Words shifted = hn::ShiftLeft<9>(states);
  const Words probes = hn::ShiftRight<55>(states) + hn::VecFromMask(WordTag(), shifted < states);
  states = shifted - states;
  return probes;
}

// Inserts with one key in each lane, which works on vectors of any width.
struct LaneInsert : BlockFinder<> {
  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count,
                        bool* /*answers*/) const {
    alignas(64) uint64_t states[kGroup];
    alignas(64) uint64_t words[kGroup];
    alignas(64) uint64_t masks[kGroup];
    for (int probe = 0; probe < filter.probes; ++probe) {
      for (size_t key = 0; key < count; key += kLanes) {
        Words state = LoadWords((probe == 0 ? now.hashes : states) + key);
        const Words bits = NextProbes(state);
        StoreWords(state, states + key);
        StoreWords(LoadWords(now.first_words + key) + hn::ShiftRight<6>(bits), words + key);
        StoreWords(Splat(1) << (bits & Splat(63)), masks + key);
      }
      for (size_t step = 0; step < count; step += 8) {
        // The prefetches are spread over the rounds, because a burst of them would stall the other
        // work.
        for (int i = probe; i < 8; i += filter.probes)
          Prefetch(next, step + static_cast<size_t>(i));
        WORMHASH_UNROLL
        for (size_t key = step; key < step + 8; ++key) filter.words[words[key]] |= masks[key];
      }
    }
  }
};

struct LaneQuery : BlockFinder<> {
  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* answers) const {
    const hn::RebindToSigned<WordTag> index_tag;
    for (size_t key = 0; key < count; key += kLanes) {
      for (size_t lane = 0; lane < kLanes; ++lane) Prefetch(next, key + lane);
      Words states = LoadWords(now.hashes + key);
      Words all = Splat(1);
      for (int probe = 0; probe < filter.probes; ++probe) {
        const Words bits = NextProbes(states);
        const Words words = LoadWords(now.first_words + key) + hn::ShiftRight<6>(bits);
        all = all & (hn::GatherIndex(WordTag(), filter.words, hn::BitCast(index_tag, words)) >>
                     (bits & Splat(63)));
      }
      StoreAnswers(all, answers + key);
    }
  }
};

// On x86, a probe to a lane is faster than a key to a lane: by 3 times with
// AVX-512 and 1.4 with AVX2. Highway 1.0 lacks the permutes that it needs.
#if HWY_TARGET == HWY_AVX3

using VectorQuery = PairQuery;
#elif HWY_TARGET == HWY_AVX2
struct VectorQuery : BlockFinder<> {
  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* answers) const {
    for (size_t key = 0; key < count; ++key) {
      Prefetch(next, key);
      answers[key] = BlockContainsAvx2(Block(now, key), now.hashes[key], filter.probes);
    }
  }
};
#else
using VectorQuery = LaneQuery;
#endif

#endif  // !WORMHASH_PORTABLE_TARGET

}  // namespace

void InsertBlocked(const Geometry& filter, const HashStream& hashes) {
#if !WORMHASH_PORTABLE_TARGET
#if HWY_TARGET == HWY_AVX3
  // The matrix kernel costs the same for one probe as for seven, so it pays only from three probes
  // up.
  const bool matrices = filter.probes > 2 && MatrixInsert::IsSupported();
  if (matrices && FitsVectors(filter)) return RunPipeline(MatrixInsert{{filter}}, hashes, nullptr);
#endif
  if (FitsVectors(filter)) return RunPipeline(LaneInsert{{filter}}, hashes, nullptr);
#endif
  RunPipeline(SingleKeyKernel<PortableLayout, true>{filter}, hashes, nullptr);
}

void QueryBlocked(const Geometry& filter, const HashStream& hashes, bool* answers) {
#if !WORMHASH_PORTABLE_TARGET
  // A gather needs aligned words, which a view may not have.
  const bool readable = !std::is_same_v<VectorQuery, LaneQuery> ||
                        reinterpret_cast<uintptr_t>(filter.words) % alignof(uint64_t) == 0;
  if (FitsVectors(filter) && readable) return RunPipeline(VectorQuery{{filter}}, hashes, answers);
#endif
  RunPipeline(SingleKeyKernel<PortableLayout, false>{filter}, hashes, answers);
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

HWY_EXPORT(InsertBlocked);
HWY_EXPORT(QueryBlocked);

void InsertBlocked(const Geometry& filter, const HashStream& hashes) {
  HWY_DYNAMIC_DISPATCH(InsertBlocked)(filter, hashes);
}

void QueryBlocked(const Geometry& filter, const HashStream& hashes, bool* answers) {
  HWY_DYNAMIC_DISPATCH(QueryBlocked)(filter, hashes, answers);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
