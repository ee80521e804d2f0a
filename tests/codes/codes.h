// Helpers for testing the growing, counting and expiring filters. These filters store each key as a
// "code", which is the top bits of `hash * kSpreadFactor`.

#ifndef WORMHASH_TESTS_CODES_CODES_H_
#define WORMHASH_TESTS_CODES_CODES_H_

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "wormhash/hashers.h"
#include "wormhash/hashing/spread.h"
#include "wormhash/internal/arithmetic.h"
#include "wormhash/tests/testing.h"

namespace wormhash::testing {

using Hashes = std::vector<uint64_t>;

// Returns the hash whose code is `code`. A filter stores only the top bits of the code.
inline uint64_t HashOfCode(uint64_t code) {
  return code * internal::Inverse(internal::kSpreadFactor);
}

// Returns `count` hashes whose codes share their top `bits` bits, so they overfill a filter's page.
inline Hashes Crowd(size_t count, int bits, uint64_t seed) {
  Hashes hashes = RandomWords(count, seed);
  for (uint64_t& hash : hashes) hash = HashOfCode(hash >> bits ^ 0x5a5a5a5a5a5a5a5a);
  return hashes;
}

// Returns `count` hashes, drawn with replacement from the first `range` elements of `pool`.
inline Hashes DrawFrom(const Hashes& pool, size_t range, size_t count, uint64_t seed) {
  Hashes hashes = RandomWords(count, seed);
  for (uint64_t& hash : hashes) hash = pool[hash % range];
  return hashes;
}

// Returns the file `bytes` with one 64-bit word xored with `flipped`, and the checksums recomputed.
// `from_end` is the word's position, where 1 is the last word.
inline std::string WithWordChanged(std::string bytes, size_t from_end, uint64_t flipped) {
  const auto put = [&](size_t at, uint64_t word) { std::memcpy(&bytes[at], &word, 8); };
  const size_t at = bytes.size() - 8 * from_end;
  put(at, internal::LoadWord(&bytes[at]) ^ flipped);
  put(48, Xxh3()(std::string_view(bytes).substr(64)));
  put(56, Xxh3()(std::string_view(bytes).substr(0, 56)));
  return bytes;
}

}  // namespace wormhash::testing

#endif  // WORMHASH_TESTS_CODES_CODES_H_
