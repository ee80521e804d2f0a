// The other ways to get a filter's probes from one hash, for the simulation and
// the benchmark. Each has the form of internal::WormProbes, or of a layout.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_RIVAL_PROBES_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_RIVAL_PROBES_H_

#include <cstdint>

#include "wormhash/internal/arithmetic.h"
#include "wormhash/internal/blocked_layout.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/xxh.h"

namespace wormhash::simulation {

// Lemire's map of a word onto [0, range).
WORMHASH_INLINE uint64_t FastRange(uint64_t word, uint64_t range) {
  return internal::WideMultiply(word, range).high;
}

// A separately seeded XXH64 for each probe.
struct Independent {
  WORMHASH_INLINE static Independent Start(uint64_t hash, uint64_t /*bits*/) { return {hash, 0}; }
  WORMHASH_INLINE uint64_t Next(uint64_t bits) {
    return FastRange(internal::Xxh64OfWord(hash, ++seed), bits);
  }

  uint64_t hash, seed;
};

// The same from 32 bits of the hash: the collisions of a short hash, alone.
struct Independent32 : Independent {
  WORMHASH_INLINE static Independent32 Start(uint64_t hash, uint64_t bits) {
    return {Independent::Start(hash >> 32, bits)};
  }
};

// A worm with a 32-bit state, for fewer than 2^32 bits.
struct Worm32 {
  WORMHASH_INLINE static Worm32 Start(uint64_t hash, uint64_t /*bits*/) { return {hash >> 32}; }
  WORMHASH_INLINE uint64_t Next(uint64_t bits) {
    product = (product & 0xffffffff) * bits;
    return product >> 32;
  }

  uint64_t product;
};

// A worm that takes the range as it comes.
struct EvenWorm {
  WORMHASH_INLINE static EvenWorm Start(uint64_t hash, uint64_t /*bits*/) { return {hash}; }
  WORMHASH_INLINE uint64_t Next(uint64_t bits) {
    const internal::WideProduct product = internal::WideMultiply(state, bits);
    state = product.low;
    return product.high;
  }

  uint64_t state;
};

// Dillinger's variant that adds each index back into the state.
struct AddingWorm {
  WORMHASH_INLINE static AddingWorm Start(uint64_t hash, uint64_t /*bits*/) { return {hash}; }
  WORMHASH_INLINE uint64_t Next(uint64_t bits) {
    const internal::WideProduct product = internal::WideMultiply(state, bits);
    state = product.low + product.high;
    return product.high;
  }

  uint64_t state;
};

// Dillinger's variant for 2^j bits. Every other probe is the top j bits of the
// state, which are then rotated away. Those between are worm steps over one bit
// fewer, since rotation alone would come back to the same bits.
struct RotatingWorm {
  WORMHASH_INLINE static RotatingWorm Start(uint64_t hash, uint64_t /*bits*/) { return {hash, 0}; }
  WORMHASH_INLINE uint64_t Next(uint64_t bits) {
    if (probe++ % 2 == 0) {
      const internal::WideProduct product = internal::WideMultiply(state, (bits - 1) | 1);
      state = product.low;
      return product.high;
    }
    state = internal::RotateRight(state, -__builtin_ctzll(bits));
    return state & (bits - 1);
  }

  uint64_t state, probe;
};

// RocksDB's scheme on 64 bits: fastrange, and between probes a multiplication
// by a fixed odd constant, here the golden ratio as Dillinger's tests have it.
struct Remix {
  WORMHASH_INLINE static Remix Start(uint64_t hash, uint64_t /*bits*/) { return {hash}; }
  WORMHASH_INLINE uint64_t Next(uint64_t bits) {
    const uint64_t bit = FastRange(state, bits);
    state *= 0x9e3779b97f4a7c13;
    return bit;
  }

  uint64_t state;
};

// The same as RocksDB has it, in a cache line: each probe is the top nine bits of
// the half of the hash that did not pick the line.
struct Remix32 {
  WORMHASH_INLINE static Remix32 Start(uint64_t hash, uint64_t /*bits*/) {
    return {static_cast<uint32_t>(hash)};
  }
  WORMHASH_INLINE uint64_t Next(uint64_t /*bits*/) {
    const uint64_t bit = state >> 23;
    state *= 0x9e3779b9;
    return bit;
  }

  uint32_t state;
};

// Double hashing in 64 bits, each sum mapped by fastrange.
struct DoubleFastrange {
  WORMHASH_INLINE static DoubleFastrange Start(uint64_t hash, uint64_t /*bits*/) {
    return {hash, internal::RotateRight(hash, 32)};
  }
  WORMHASH_INLINE uint64_t Next(uint64_t bits) {
    const uint64_t bit = FastRange(sum, bits);
    sum += stride;
    return bit;
  }

  uint64_t sum, stride;
};

// Double hashing modulo a prime. The stride is never 0, so probes never repeat.
struct DoubleModulo {
  WORMHASH_INLINE static DoubleModulo Start(uint64_t hash, uint64_t bits) {
    return {hash % bits, 1 + hash / bits % (bits - 1)};
  }
  WORMHASH_INLINE uint64_t Next(uint64_t bits) {
    const uint64_t bit = at;
    at += stride;
    at -= at >= bits ? bits : 0;
    return bit;
  }

  uint64_t at, stride;
};

// Double hashing modulo a power of two. The stride is odd, for the same reason.
struct DoubleMask {
  WORMHASH_INLINE static DoubleMask Start(uint64_t hash, uint64_t /*bits*/) {
    return {hash, internal::RotateRight(hash, 32) | 1};
  }
  WORMHASH_INLINE uint64_t Next(uint64_t bits) {
    const uint64_t bit = sum & (bits - 1);
    sum += stride;
    return bit;
  }

  uint64_t sum, stride;
};

// Dillinger and Manolios's enhanced double hashing, modulo a power of two: the
// stride grows, so that two keys' probes cannot run alongside each other.
struct EnhancedDouble {
  WORMHASH_INLINE static EnhancedDouble Start(uint64_t hash, uint64_t /*bits*/) {
    return {hash, internal::RotateRight(hash, 32), 0};
  }
  WORMHASH_INLINE uint64_t Next(uint64_t bits) {
    const uint64_t bit = sum & (bits - 1);
    sum += stride;
    stride += ++step;
    return bit;
  }

  uint64_t sum, stride, step;
};

// `Probes` within one block of `UsedBits`, which the top of the hash picks.
template <typename Probes, uint64_t UsedBits>
struct BlockedRival {
  WORMHASH_INLINE static uint64_t* Block(const internal::Geometry& filter, uint64_t hash) {
    return filter.words + internal::BlockedLayout::kBlockWords * FastRange(hash, filter.range);
  }

  template <typename Visit>
  WORMHASH_INLINE static void ForEachProbe(internal::Geometry filter, uint64_t hash, Visit visit) {
    uint64_t* block = Block(filter, hash);
    Probes probes = Probes::Start(hash, UsedBits);
    for (int i = 0; i < filter.probes; ++i) visit(block, probes.Next(UsedBits));
  }

  WORMHASH_INLINE static void Prefetch(const internal::Geometry& filter, uint64_t hash) {
    __builtin_prefetch(Block(filter, hash));
  }
  WORMHASH_INLINE static void Insert(const internal::Geometry& filter, uint64_t hash) {
    internal::PlainInsert<BlockedRival>(filter, hash);
  }
  WORMHASH_INLINE static bool Contains(const internal::Geometry& filter, uint64_t hash) {
    return internal::PlainContains<BlockedRival>(filter, hash);
  }
};

// Independent probes get the worm's 511 bits, to compare like with like.
using BlockedIndependent = BlockedRival<Independent, 511>;
using BlockedRemix = BlockedRival<Remix32, 512>;
using BlockedDouble = BlockedRival<DoubleMask, 512>;

// The largest prime up to `n`, and at least 2.
inline uint64_t PrimeAtMost(uint64_t n) {
  for (; n > 2; --n) {
    uint64_t divisor = 2;
    while (divisor * divisor <= n && n % divisor != 0) ++divisor;
    if (divisor * divisor > n) return n;
  }
  return 2;
}

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_RIVAL_PROBES_H_
