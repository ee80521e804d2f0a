// The standard Bloom filter layout: each probe of a key may select any bit of the filter. The
// number of bits is odd, as the index generator in worm.h requires.

#ifndef WORMHASH_INTERNAL_LAYOUTS_STANDARD_H_
#define WORMHASH_INTERNAL_LAYOUTS_STANDARD_H_

#include <cstddef>
#include <cstdint>

#include "wormhash/internal/export.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"
#include "wormhash/sizing.h"
#include "wormhash/worm.h"

namespace wormhash::internal {

WORMHASH_EXPORT const Factory& StandardFactory();

// Queries treat a filter of at least this many bits (4 MiB) as too large for the cache.
inline constexpr uint64_t kUncachedFromBits = uint64_t{32} << 20;
// A query of a smaller filter reads all of a key's bits, if there are at most this many.
inline constexpr int kMostUnbranchedProbes = 11;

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
  static constexpr size_t kFewQueries = 16;
  static constexpr size_t kFewInserts = 16;

  template <typename Visit>
  WORMHASH_INLINE static void ForEachProbe(Geometry filter, uint64_t hash, Visit visit) {
    Probes probes = Probes::Start(hash, filter.range);
    for (int i = 0; i < filter.probes; ++i) visit(filter.words, probes.Next(filter.range));
  }

  WORMHASH_INLINE static bool IsUsual(const Geometry& /*filter*/) { return true; }

  WORMHASH_INLINE static void Prefetch(const Geometry& filter, uint64_t hash) {
    ForEachProbe(filter, hash, [](const uint64_t* words, uint64_t bit) WORMHASH_INLINE_LAMBDA {
      __builtin_prefetch(words + bit / 64);
    });
  }

  WORMHASH_INLINE static void Insert(const Geometry& filter, uint64_t hash) {
    PlainInsert<ScatteredLayout>(filter, hash);
  }

  WORMHASH_INLINE static bool InsertIfNew(const Geometry& filter, uint64_t hash) {
    return PlainInsertIfNew<ScatteredLayout>(filter, hash);
  }

  // Half the filter's bits are set, so a branch on a bit is often mispredicted. Whether that is
  // worth avoiding depends on what it costs to read the bits that the branch would have skipped.
  WORMHASH_INLINE static bool Contains(const Geometry& filter, uint64_t hash) {
    Probes probes = Probes::Start(hash, filter.range);
    const auto next = [&]() WORMHASH_INLINE_LAMBDA {
      return ShiftedToBit(filter.words, probes.Next(filter.range));
    };
    int left = filter.probes;
    if (filter.range >= kUncachedFromBits) {
      // Each bit may be a cache miss, so the loop stops at the first 0.
      do {
        if ((next() & 1) == 0) return false;
      } while (--left > 0);
      return true;
    }
    // In cache, it is fastest to read all of a few bits. If there are many, one branch on the first
    // two rejects 3 in 4 absent keys.
    uint64_t all = 1;
    if (left > kMostUnbranchedProbes) {
      all &= next();
      all &= next();
      if (all == 0) return false;
      left -= 2;
    }
    for (; left >= 3; left -= 3) {
      all &= next();
      all &= next();
      all &= next();
    }
    for (; left > 0; --left) all &= next();
    return all != 0;
  }
};

using StandardLayout = ScatteredLayout<WormProbes>;

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_LAYOUTS_STANDARD_H_
