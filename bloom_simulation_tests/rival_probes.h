// Alternatives to the library's worm hashing, for the simulation and the benchmark. Each derives a
// key's probes (its bit positions in a Bloom filter) from one hash. Start() takes the hash, and
// each call to Next() returns one probe.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_RIVAL_PROBES_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_RIVAL_PROBES_H_

#include <cstdint>

#include "wormhash/hashers.h"

namespace wormhash::simulation {

// Lemire's fastrange: maps `word` onto [0, range) with a multiplication instead of a division.
inline uint64_t FastRange(uint64_t word, uint64_t range) {
  return static_cast<uint64_t>(static_cast<__uint128_t>(word) * range >> 64);
}

// One step of worm hashing: returns the high word of `state` * `range` as an index, and keeps the
// low word as the new state. Unlike Worm::Next(), this also accepts an even range.
inline uint64_t WormStep(uint64_t& state, uint64_t range) {
  const __uint128_t product = static_cast<__uint128_t>(state) * range;
  state = static_cast<uint64_t>(product);
  return static_cast<uint64_t>(product >> 64);
}

inline uint64_t RotateLeft(uint64_t word, int bits) { return word << bits | word >> (-bits & 63); }

// This odd constant is derived from the golden ratio, and is the one in Dillinger's tests.
inline constexpr uint64_t kGoldenMultiplier = 0x9e3779b97f4a7c13;

// Computes each probe with a separately seeded XXH64.
struct Independent {
  static Independent Start(uint64_t hash, uint64_t /*bits*/) { return {hash, 0}; }
  uint64_t Next(uint64_t bits) { return FastRange(Xxh64(++seed)(hash), bits); }

  uint64_t hash, seed;
};

// Like Independent, but uses only 32 bits of the hash. This isolates the harm of collisions.
struct Independent32 : Independent {
  static Independent32 Start(uint64_t hash, uint64_t bits) {
    return {Independent::Start(hash >> 32, bits)};
  }
};

// Worm hashing with a 32-bit state. The filter must have fewer than 2^32 bits.
struct Worm32 {
  static Worm32 Start(uint64_t hash, uint64_t /*bits*/) { return {hash >> 32}; }
  uint64_t Next(uint64_t bits) {
    product = (product & 0xffffffff) * bits;
    return product >> 32;
  }

  uint64_t product;
};

// Worm hashing that uses the range as given, odd or even. The library itself requires an odd range.
struct EvenWorm {
  static EvenWorm Start(uint64_t hash, uint64_t /*bits*/) { return {hash}; }
  uint64_t Next(uint64_t bits) { return WormStep(state, bits); }

  uint64_t state;
};

// Dillinger's variant of worm hashing, which adds each index back into the state.
struct AddingWorm {
  static AddingWorm Start(uint64_t hash, uint64_t /*bits*/) { return {hash}; }
  uint64_t Next(uint64_t bits) {
    const uint64_t bit = WormStep(state, bits);
    state += bit;
    return bit;
  }

  uint64_t state;
};

// Dillinger's variant of worm hashing for a filter of 2^j bits. It alternates two kinds of probe.
// One takes the state's top j bits and rotates the state by j. The other is a worm step with the
// odd range 2^j - 1, which is needed because rotation alone would soon reuse the same state bits.
struct RotatingWorm {
  static RotatingWorm Start(uint64_t hash, uint64_t /*bits*/) { return {hash, 0}; }
  uint64_t Next(uint64_t bits) {
    if (probe++ % 2 == 0) return WormStep(state, (bits - 1) | 1);
    state = RotateLeft(state, __builtin_ctzll(bits));
    return state & (bits - 1);
  }

  uint64_t state, probe;
};

// RocksDB's scheme, widened to 64 bits. Each probe is FastRange(state, bits). The state is then
// multiplied by a constant.
struct Remix {
  static Remix Start(uint64_t hash, uint64_t /*bits*/) { return {hash}; }
  uint64_t Next(uint64_t bits) {
    const uint64_t bit = FastRange(state, bits);
    state *= kGoldenMultiplier;
    return bit;
  }

  uint64_t state;
};

// RocksDB's actual 32-bit scheme, within one 512-bit cache line. One half of the hash picks the
// cache line, and the other half is the initial state. Each probe is the state's top nine bits.
struct Remix32 {
  static Remix32 Start(uint64_t hash, uint64_t /*bits*/) { return {static_cast<uint32_t>(hash)}; }
  uint64_t Next(uint64_t /*bits*/) {
    const uint64_t bit = state >> 23;
    state *= 0x9e3779b9;
    return bit;
  }

  uint32_t state;
};

// Double hashing in 64-bit arithmetic. Each sum is mapped to a bit position by FastRange().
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

// Double hashing modulo a power of two. The stride is odd, so probes never repeat.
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

// Dillinger and Manolios's enhanced double hashing, modulo a power of two. The stride grows at each
// probe, so that one key's probe sequence cannot be a shifted copy of another's.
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

// Picks one of `blocks` 512-bit blocks by the hash's top bits, and returns the block's first bit.
inline uint64_t BlockStart(uint64_t hash, uint64_t blocks) { return 512 * FastRange(hash, blocks); }

// Returns the largest prime that is at most `n`, or 2 if `n` is below 2.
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
