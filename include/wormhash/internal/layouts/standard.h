// The standard Bloom filter layout: each probe of a key may select any bit of the filter. The
// number of bits is odd, as the index generator in worm.h requires.

#ifndef WORMHASH_INTERNAL_LAYOUTS_STANDARD_H_
#define WORMHASH_INTERNAL_LAYOUTS_STANDARD_H_

#include <cstdint>

#include "wormhash/internal/export.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"
#include "wormhash/sizing.h"
#include "wormhash/worm.h"

namespace wormhash::internal {

WORMHASH_EXPORT const Factory& StandardFactory();

struct WormProbes {
  WORMHASH_INLINE static WormProbes Start(uint64_t hash, uint64_t /*bits*/) { return {hash}; }

  WORMHASH_INLINE uint64_t Next(uint64_t bits) {
    Worm worm(state);
    const uint64_t bit = worm.Next(OddRange::AtLeast(bits));
    state = worm.state();
    return bit;
  }

  // This is a plain integer and not a Worm, so that an array of WormProbes can stay uninitialised.
  uint64_t state;
};

// `Probes` generates a key's bit positions. It is a template parameter so that the benchmarks can
// run other schemes, such as double hashing, through the same code.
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

  // Tests the key's bits three at a time. Half the filter's bits are set, so a branch on each bit
  // would often be mispredicted for absent keys. A branch on three bits is more predictable,
  // because it rejects 7 in 8 absent keys. The three cache misses also overlap.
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
