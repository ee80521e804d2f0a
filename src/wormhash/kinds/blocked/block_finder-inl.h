// The first half of every vector kernel for the blocked layout: it picks the
// blocks of a group of keys.

// Highway includes this once for each target.
#if defined(WORMHASH_KINDS_BLOCKED_BLOCK_FINDER_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORMHASH_KINDS_BLOCKED_BLOCK_FINDER_INL_H_
#undef WORMHASH_KINDS_BLOCKED_BLOCK_FINDER_INL_H_
#else
#define WORMHASH_KINDS_BLOCKED_BLOCK_FINDER_INL_H_
#endif

#include "wormhash/kernels/pipeline-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

#if !WORMHASH_PORTABLE_TARGET
// If `FlipsTopBit` is set, the states are left with their top bits flipped, as PairProbes takes
// them.
template <bool FlipsTopBit = false>
struct BlockFinder {
  struct Stage {
    uint64_t hashes[kGroup];  // Locate() leaves the worm states here.
    uint64_t first_words[kGroup];
  };

  HWY_INLINE void Locate(Stage& stage, size_t count) const {
    for (size_t key = 0; key < count; key += kLanes) {
      Words states = LoadWords(stage.hashes + key);
      StoreWords(hn::ShiftLeft<3>(WormNext(states, Splat(filter.range))), stage.first_words + key);
      StoreWords(FlipsTopBit ? states ^ Splat(uint64_t{1} << 63) : states, stage.hashes + key);
    }
  }

  HWY_INLINE uint64_t* Block(const Stage& stage, size_t key) const {
    return filter.words + stage.first_words[key];
  }
  HWY_INLINE void Prefetch(const Stage& stage, size_t key) const {
    PrefetchLine(Block(stage, key));
  }

  Geometry filter;
};
#endif

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // WORMHASH_KINDS_BLOCKED_BLOCK_FINDER_INL_H_
