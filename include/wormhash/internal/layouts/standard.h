// The standard layout: each probe may fall on any of an odd number of bits.

#ifndef WORMHASH_INTERNAL_LAYOUTS_STANDARD_H_
#define WORMHASH_INTERNAL_LAYOUTS_STANDARD_H_

#include <cstdint>

#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"
#include "wormhash/sizing.h"
#include "wormhash/worm.h"

namespace wormhash::internal {

const Factory& StandardFactory();

struct WormProbes {
  WORMHASH_INLINE static WormProbes Start(uint64_t hash, uint64_t /*bits*/) { return {hash}; }

  WORMHASH_INLINE uint64_t Next(uint64_t bits) {
    Worm worm(state);
    const uint64_t bit = worm.Next(OddRange::AtLeast(bits));
    state = worm.state();
    return bit;
  }

  uint64_t state;  // Not a Worm, so that batches can hold unset arrays of these.
};

// `Probes` is a parameter so that the benchmark's baselines run this very code.
template <typename Probes>
struct ScatteredLayout {
  static constexpr FilterKind kKind = FilterKind::kStandard;
  static constexpr auto kFactory = StandardFactory;
  static constexpr bool kOnlySetsBits = true;

  template <typename Visit>
  WORMHASH_INLINE static void ForEachProbe(Geometry filter, uint64_t hash, Visit visit) {
    Probes probes = Probes::Start(hash, filter.range);
    for (int i = 0; i < filter.probes; ++i) visit(filter.words, probes.Next(filter.range));
  }

  WORMHASH_INLINE static void Prefetch(const Geometry& filter, uint64_t hash) {
    ForEachProbe(filter, hash, [](const uint64_t* words, uint64_t bit) WORMHASH_INLINE_LAMBDA {
      __builtin_prefetch(words + bit / 64);
    });
  }

  WORMHASH_INLINE static void Insert(const Geometry& filter, uint64_t hash) {
    PlainInsert<ScatteredLayout>(filter, hash);
  }

  // A branch on one bit is a coin toss for an absent key. Three bits reject
  // seven in eight, and their cache misses overlap.
  WORMHASH_INLINE static bool Contains(const Geometry& filter, uint64_t hash) {
    Probes probes = Probes::Start(hash, filter.range);
    const auto next = [&]() WORMHASH_INLINE_LAMBDA {
      return ShiftedToBit(filter.words, probes.Next(filter.range));
    };
    uint64_t all = 1;
    int left = filter.probes;
    for (; left >= 3; left -= 3) {
      all &= next();
      all &= next();
      all &= next();
      if (all == 0) return false;
    }
    for (; left > 0; --left) all &= next();
    return all != 0;
  }
};

using StandardLayout = ScatteredLayout<WormProbes>;

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_STANDARD_H_
