// The other ways to get a filter's probes from one hash, for the simulation and
// the benchmark. Each is started from a hash, and then gives one probe a call.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_RIVAL_PROBES_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_RIVAL_PROBES_H_

#include <cstdint>

#include "wormhash/hashers.h"

namespace wormhash::simulation {

// Lemire's map of a word onto [0, range).
inline uint64_t FastRange(uint64_t word, uint64_t range) {
  return static_cast<uint64_t>(static_cast<__uint128_t>(word) * range >> 64);
}

// Worm::Next() for any range, odd or not.
inline uint64_t WormStep(uint64_t& state, uint64_t range) {
  const __uint128_t product = static_cast<__uint128_t>(state) * range;
  state = static_cast<uint64_t>(product);
  return static_cast<uint64_t>(product >> 64);
}

inline uint64_t RotateLeft(uint64_t word, int bits) { return word << bits | word >> (-bits & 63); }

// A separately seeded XXH64 for each probe.
struct Independent {
  static Independent Start(uint64_t hash, uint64_t /*bits*/) { return {hash, 0}; }
  uint64_t Next(uint64_t bits) { return FastRange(Xxh64(++seed)(hash), bits); }

  uint64_t hash, seed;
};

// The same from 32 bits of the hash: the collisions of a short hash, alone.
struct Independent32 : Independent {
  static Independent32 Start(uint64_t hash, uint64_t bits) {
    return {Independent::Start(hash >> 32, bits)};
  }
};

// A worm with a 32-bit state, for fewer than 2^32 bits.
struct Worm32 {
  static Worm32 Start(uint64_t hash, uint64_t /*bits*/) { return {hash >> 32}; }
  uint64_t Next(uint64_t bits) {
    product = (product & 0xffffffff) * bits;
    return product >> 32;
  }

  uint64_t product;
};

// A worm that takes the range as it comes.
struct EvenWorm {
  static EvenWorm Start(uint64_t hash, uint64_t /*bits*/) { return {hash}; }
  uint64_t Next(uint64_t bits) { return WormStep(state, bits); }

  uint64_t state;
};

// Dillinger's variant that adds each index back into the state.
struct AddingWorm {
  static AddingWorm Start(uint64_t hash, uint64_t /*bits*/) { return {hash}; }
  uint64_t Next(uint64_t bits) {
    const uint64_t bit = WormStep(state, bits);
    state += bit;
    return bit;
  }

  uint64_t state;
};

// Dillinger's variant for 2^j bits. Every other probe is the top j bits of the
// state, which are then rotated away. Those between are worm steps over one bit
// fewer, since rotation alone would come back to the same bits.
struct RotatingWorm {
  static RotatingWorm Start(uint64_t hash, uint64_t /*bits*/) { return {hash, 0}; }
  uint64_t Next(uint64_t bits) {
    if (probe++ % 2 == 0) return WormStep(state, (bits - 1) | 1);
    state = RotateLeft(state, __builtin_ctzll(bits));
    return state & (bits - 1);
  }

  uint64_t state, probe;
};

// RocksDB's scheme on 64 bits: fastrange, and between probes a multiplication
// by a fixed odd constant, here the golden ratio as Dillinger's tests have it.
struct Remix {
  static Remix Start(uint64_t hash, uint64_t /*bits*/) { return {hash}; }
  uint64_t Next(uint64_t bits) {
    const uint64_t bit = FastRange(state, bits);
    state *= 0x9e3779b97f4a7c13;
    return bit;
  }

  uint64_t state;
};

// The same as RocksDB has it, in a cache line: each probe is the top nine bits of
// the half of the hash that did not pick the line.
struct Remix32 {
  static Remix32 Start(uint64_t hash, uint64_t /*bits*/) { return {static_cast<uint32_t>(hash)}; }
  uint64_t Next(uint64_t /*bits*/) {
    const uint64_t bit = state >> 23;
    state *= 0x9e3779b9;
    return bit;
  }

  uint32_t state;
};

// Double hashing in 64 bits, each sum mapped by fastrange.
struct DoubleFastrange {
  static DoubleFastrange Start(uint64_t hash, uint64_t /*bits*/) {
    return {hash, RotateLeft(hash, 32)};
  }
  uint64_t Next(uint64_t bits) {
    const uint64_t bit = FastRange(sum, bits);
    sum += stride;
    return bit;
  }

  uint64_t sum, stride;
};

// Double hashing modulo a prime. The stride is never 0, so probes never repeat.
struct DoubleModulo {
  static DoubleModulo Start(uint64_t hash, uint64_t bits) {
    return {hash % bits, 1 + hash / bits % (bits - 1)};
  }
  uint64_t Next(uint64_t bits) {
    const uint64_t bit = at;
    at += stride;
    at -= at >= bits ? bits : 0;
    return bit;
  }

  uint64_t at, stride;
};

// Double hashing modulo a power of two. The stride is odd, for the same reason.
struct DoubleMask {
  static DoubleMask Start(uint64_t hash, uint64_t /*bits*/) {
    return {hash, RotateLeft(hash, 32) | 1};
  }
  uint64_t Next(uint64_t bits) {
    const uint64_t bit = sum & (bits - 1);
    sum += stride;
    return bit;
  }

  uint64_t sum, stride;
};

// Dillinger and Manolios's enhanced double hashing, modulo a power of two: the
// stride grows, so that two keys' probes cannot run alongside each other.
struct EnhancedDouble {
  static EnhancedDouble Start(uint64_t hash, uint64_t /*bits*/) {
    return {hash, RotateLeft(hash, 32), 0};
  }
  uint64_t Next(uint64_t bits) {
    const uint64_t bit = sum & (bits - 1);
    sum += stride;
    stride += ++step;
    return bit;
  }

  uint64_t sum, stride, step;
};

// The first bit of the 512-bit block that the top of the hash picks.
inline uint64_t BlockStart(uint64_t hash, uint64_t blocks) { return 512 * FastRange(hash, blocks); }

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
