// The hash functions XXH64 and XXH3-64, by Yann Collet. Strings are hashed by the xxHash library.
// The code for 8-byte inputs is written out here, so that it can be inlined and vectorised.

#ifndef WORMHASH_INTERNAL_XXH_H_
#define WORMHASH_INTERNAL_XXH_H_

#include <cstdint>
#include <string_view>

#include "wormhash/internal/arithmetic.h"
#include "wormhash/internal/export.h"
#include "wormhash/internal/inline.h"

namespace wormhash::internal {

WORMHASH_EXPORT uint64_t Xxh64OfBytes(std::string_view bytes, uint64_t seed);
WORMHASH_EXPORT uint64_t Xxh3OfBytes(std::string_view bytes, uint64_t seed);

inline constexpr uint64_t kXxhPrime1 = 0x9e3779b185ebca87;
inline constexpr uint64_t kXxhPrime2 = 0xc2b2ae3d27d4eb4f;
inline constexpr uint64_t kXxhPrime3 = 0x165667b19e3779f9;
inline constexpr uint64_t kXxhPrime4 = 0x85ebca77c2b2ae63;
inline constexpr uint64_t kXxhPrime5 = 0x27d4eb2f165667c5;
inline constexpr uint64_t kXxh3Multiplier = 0x9fb21c651e98df25;

WORMHASH_INLINE constexpr uint64_t Xxh64Avalanche(uint64_t h) {
  h = (h ^ (h >> 33)) * kXxhPrime2;
  h = (h ^ (h >> 29)) * kXxhPrime3;
  return h ^ (h >> 32);
}

WORMHASH_INLINE constexpr uint64_t Xxh64OfWord(uint64_t word, uint64_t seed) {
  const uint64_t h = (seed + kXxhPrime5 + 8) ^ (RotateRight(word * kXxhPrime2, 33) * kXxhPrime1);
  return Xxh64Avalanche(RotateRight(h, 37) * kXxhPrime1 + kXxhPrime4);
}

// Returns the word that XXH3 xors into an input of 4 to 8 bytes, for its default secret and `seed`.
WORMHASH_INLINE constexpr uint64_t Xxh3WordKey(uint64_t seed) {
  return 0xc73ab174c5ecd5a2 - (seed ^ ReverseBytes(seed & 0xffffffff));
}

// Hashes an input of 4 to 8 bytes. `ends` holds the input's first four bytes in its high half, and
// the last four in its low half.
WORMHASH_INLINE constexpr uint64_t Xxh3Of4To8(uint64_t ends, uint64_t size, uint64_t seed) {
  uint64_t h = ends ^ Xxh3WordKey(seed);
  h = (h ^ RotateRight(h, 15) ^ RotateRight(h, 40)) * kXxh3Multiplier;
  h = (h ^ ((h >> 35) + size)) * kXxh3Multiplier;
  return h ^ (h >> 28);
}

WORMHASH_INLINE constexpr uint64_t Xxh3OfWord(uint64_t word, uint64_t seed) {
  return Xxh3Of4To8(RotateRight(word, 32), 8, seed);
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_XXH_H_
