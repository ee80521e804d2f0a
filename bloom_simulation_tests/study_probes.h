// More rivals with the interface of rival_probes.h, which Peter Dillinger's study of worm hashing
// also tests. docs/simulation.md gives the study's name for each.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_STUDY_PROBES_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_STUDY_PROBES_H_

#include <cstdint>

#include "wormhash/bloom_simulation_tests/rival_probes.h"

namespace wormhash::simulation {

// The first probe may be any bit but the last, and so picks the 512-bit block. Each later probe is
// the one before, xored with a number from 1 to 511. If `From32` is set, the worm starts from 32
// bits of the hash, which an odd multiplier spreads over its state.
template <bool From32>
struct XoringWorm {
  static XoringWorm Start(uint64_t hash, uint64_t bits) {
    uint64_t state = From32 ? (hash & 0xffffffff) * 9123456789123456789 : hash;
    const uint64_t first = WormStep(state, bits - 1);
    return {state, first};
  }
  uint64_t Next(uint64_t /*bits*/) {
    const uint64_t bit = at;
    at ^= 1 + WormStep(state, 511);
    return bit;
  }

  uint64_t state, at;
};

inline uint32_t RotateRight32(uint32_t word, int bits) {
  return word >> bits | word << (32 - bits);
}

// RocksDB's three legacy filters are double hashing on 32 bits, with a rotation of the hash as the
// stride. This one is also LevelDB's. It takes each sum modulo the size of the whole filter.
struct RocksDbFlat {
  static RocksDbFlat Start(uint64_t hash, uint64_t /*bits*/) {
    const auto sum = static_cast<uint32_t>(hash);
    return {sum, RotateRight32(sum, 17)};
  }
  uint64_t Next(uint64_t bits) {
    const uint32_t bit = sum % static_cast<uint32_t>(bits);
    sum += stride;
    return bit;
  }

  uint32_t sum, stride;
};

// The other two keep a key's probes in one cache line. In the "full" filter of RocksDB's table
// files, one key in 512 has a stride that is a multiple of 512, and so sets a single bit. The
// "dynamic" filter, for which `Rotates` is set, avoids that by rotating the sum between probes.
template <bool Rotates>
struct RocksDbInLine {
  static RocksDbInLine Start(uint64_t hash, uint64_t bits) {
    const RocksDbFlat flat = RocksDbFlat::Start(hash, bits);
    const uint32_t picker = Rotates ? RotateRight32(flat.sum, 11) : flat.sum;
    return {uint64_t{512} * (picker % static_cast<uint32_t>(bits / 512)), flat.sum, flat.stride};
  }
  uint64_t Next(uint64_t /*bits*/) {
    const uint64_t bit = line + sum % 512;
    sum = (Rotates ? RotateRight32(sum, 9) : sum) + stride;
    return bit;
  }

  uint64_t line;
  uint32_t sum, stride;
};

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_STUDY_PROBES_H_
