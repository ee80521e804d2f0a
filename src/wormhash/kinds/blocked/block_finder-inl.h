// BlockFinder is the base class of the blocked Bloom filter's vector batch code. It computes which
// block each key of a group belongs to, and prefetches those blocks.

// This include guard toggles, because Highway includes the file once for each instruction set.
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
// If `FlipsTopBit` is true, Locate() flips the top bit of each state that it stores, because the
// AVX-512 class PairProbes needs its input in that form.
template <bool FlipsTopBit = false>
struct BlockFinder {
  struct Stage {
    uint64_t states[kGroup];  // Each is the Worm state that generates one key's probes.
    uint64_t first_words[kGroup];
  };

  HWY_INLINE void Locate(HashArray hashes, Stage& stage, size_t count) const {
    for (size_t key = 0; key < count; key += kLanes) {
      Words states = LoadHashes(hashes, key);
      // Each lane holds one key. `first_words` gets the index of the first word of the key's block.
      StoreWords(hn::ShiftLeft<3>(WormNext(states, Splat(filter.range))), stage.first_words + key);
      // WormNext() has advanced `states`, which now generate each key's bit positions in its block.
      StoreWords(FlipsTopBit ? states ^ Splat(uint64_t{1} << 63) : states, stage.states + key);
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
