// XXH3-64 with the seed 0, by Yann Collet, in plain C++. leveldb.h uses this code because it links
// no library, and because xxhash.h can be inlined only by a macro that renames the types of every
// other user of xxHash in the same source file. The tests compare it with the xxHash library.

#ifndef WORMHASH_INTERNAL_PLAIN_XXH3_H_
#define WORMHASH_INTERNAL_PLAIN_XXH3_H_

#include <cstddef>
#include <cstdint>

#include "wormhash/internal/arithmetic.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/xxh.h"

namespace wormhash::internal::xxh3 {

// These are the bytes that XXH3's specification calls the default secret.
inline constexpr uint8_t kSecret[192] = {
    0xb8, 0xfe, 0x6c, 0x39, 0x23, 0xa4, 0x4b, 0xbe, 0x7c, 0x01, 0x81, 0x2c, 0xf7, 0x21, 0xad, 0x1c,
    0xde, 0xd4, 0x6d, 0xe9, 0x83, 0x90, 0x97, 0xdb, 0x72, 0x40, 0xa4, 0xa4, 0xb7, 0xb3, 0x67, 0x1f,
    0xcb, 0x79, 0xe6, 0x4e, 0xcc, 0xc0, 0xe5, 0x78, 0x82, 0x5a, 0xd0, 0x7d, 0xcc, 0xff, 0x72, 0x21,
    0xb8, 0x08, 0x46, 0x74, 0xf7, 0x43, 0x24, 0x8e, 0xe0, 0x35, 0x90, 0xe6, 0x81, 0x3a, 0x26, 0x4c,
    0x3c, 0x28, 0x52, 0xbb, 0x91, 0xc3, 0x00, 0xcb, 0x88, 0xd0, 0x65, 0x8b, 0x1b, 0x53, 0x2e, 0xa3,
    0x71, 0x64, 0x48, 0x97, 0xa2, 0x0d, 0xf9, 0x4e, 0x38, 0x19, 0xef, 0x46, 0xa9, 0xde, 0xac, 0xd8,
    0xa8, 0xfa, 0x76, 0x3f, 0xe3, 0x9c, 0x34, 0x3f, 0xf9, 0xdc, 0xbb, 0xc7, 0xc7, 0x0b, 0x4f, 0x1d,
    0x8a, 0x51, 0xe0, 0x4b, 0xcd, 0xb4, 0x59, 0x31, 0xc8, 0x9f, 0x7e, 0xc9, 0xd9, 0x78, 0x73, 0x64,
    0xea, 0xc5, 0xac, 0x83, 0x34, 0xd3, 0xeb, 0xc3, 0xc5, 0x81, 0xa0, 0xff, 0xfa, 0x13, 0x63, 0xeb,
    0x17, 0x0d, 0xdd, 0x51, 0xb7, 0xf0, 0xda, 0x49, 0xd3, 0x16, 0x55, 0x26, 0x29, 0xd4, 0x68, 0x9e,
    0x2b, 0x16, 0xbe, 0x58, 0x7d, 0x47, 0xa1, 0xfc, 0x8f, 0xf8, 0xb8, 0xd1, 0x7a, 0xd0, 0x31, 0xce,
    0x45, 0xcb, 0x3a, 0x8f, 0x95, 0x16, 0x04, 0x28, 0xaf, 0xd7, 0xfb, 0xca, 0xbb, 0x4b, 0x40, 0x7e,
};

inline constexpr uint64_t kSmallPrime1 = 0x9e3779b1;
inline constexpr uint64_t kSmallPrime2 = 0x85ebca77;
inline constexpr uint64_t kSmallPrime3 = 0xc2b2ae3d;

// These read little-endian numbers on any platform. Compilers turn each into one load.
WORMHASH_INLINE constexpr uint64_t Read32(const uint8_t* in) {
  return uint32_t{in[0]} | uint32_t{in[1]} << 8 | uint32_t{in[2]} << 16 | uint32_t{in[3]} << 24;
}
WORMHASH_INLINE constexpr uint64_t Read64(const uint8_t* in) {
  return Read32(in) | Read32(in + 4) << 32;
}

WORMHASH_INLINE constexpr uint64_t Secret(size_t offset) { return Read64(kSecret + offset); }

WORMHASH_INLINE constexpr uint64_t FoldedProduct(uint64_t a, uint64_t b) {
  const WideProduct product = WideMultiply(a, b);
  return product.high ^ product.low;
}

WORMHASH_INLINE constexpr uint64_t Avalanche(uint64_t h) {
  h = (h ^ (h >> 37)) * 0x165667919e3779f9;
  return h ^ (h >> 32);
}

// Mixes the 16 bytes at `in` with the 16 bytes of the secret that start at `offset`.
WORMHASH_INLINE constexpr uint64_t Mix16(const uint8_t* in, size_t offset) {
  return FoldedProduct(Read64(in) ^ Secret(offset), Read64(in + 8) ^ Secret(offset + 8));
}

WORMHASH_INLINE constexpr uint64_t OfUpTo16(const uint8_t* in, size_t size) {
  if (size > 8) {
    const uint64_t first = Read64(in) ^ Secret(24) ^ Secret(32);
    const uint64_t last = Read64(in + size - 8) ^ Secret(40) ^ Secret(48);
    return Avalanche(size + ReverseBytes(first) + last + FoldedProduct(first, last));
  }
  if (size >= 4) return Xxh3Of4To8(Read32(in) << 32 | Read32(in + size - 4), size, /*seed=*/0);
  if (size == 0) return Xxh64Avalanche(Secret(56) ^ Secret(64));
  const uint64_t bytes =
      uint64_t{in[size / 2]} << 24 | uint64_t{in[0]} << 16 | size << 8 | in[size - 1];
  return Xxh64Avalanche(bytes ^ Read32(kSecret) ^ Read32(kSecret + 4));
}

// Hashes 17 to 128 bytes, in pieces of 16 that move inwards from both ends.
WORMHASH_INLINE constexpr uint64_t OfUpTo128(const uint8_t* in, size_t size) {
  uint64_t sum = size * kXxhPrime1;
  const auto add_pair = [&](size_t i) WORMHASH_INLINE_LAMBDA {
    sum += Mix16(in + 16 * i, 32 * i) + Mix16(in + size - 16 * (i + 1), 32 * i + 16);
  };
  add_pair(0);
  if (size > 32) add_pair(1);
  if (size > 64) add_pair(2);
  if (size > 96) add_pair(3);
  return Avalanche(sum);
}

// Hashes 129 to 240 bytes.
inline uint64_t OfUpTo240(const uint8_t* in, size_t size) {
  uint64_t sum = size * kXxhPrime1;
  for (size_t done = 0; done < 128; done += 16) sum += Mix16(in + done, done);
  sum = Avalanche(sum);
  for (size_t done = 128; done + 16 <= size; done += 16) sum += Mix16(in + done, done - 125);
  return Avalanche(sum + Mix16(in + size - 16, 119));
}

// Hashes more than 240 bytes. Each stripe of 64 bytes is added to eight sums, and the sums are
// scrambled after every 16 stripes. The last 64 bytes are always a stripe of their own.
inline uint64_t OfLong(const uint8_t* in, size_t size) {
  uint64_t sums[8] = {kSmallPrime3, kXxhPrime1,   kXxhPrime2, kXxhPrime3,
                      kXxhPrime4,   kSmallPrime2, kXxhPrime5, kSmallPrime1};
  const auto add_stripe = [&sums](const uint8_t* stripe, size_t offset) {
    for (size_t lane = 0; lane < 8; ++lane) {
      const uint64_t word = Read64(stripe + 8 * lane);
      const uint64_t keyed = word ^ Secret(offset + 8 * lane);
      sums[lane ^ 1] += word;
      sums[lane] += (keyed & 0xffffffff) * (keyed >> 32);
    }
  };
  for (size_t stripe = 0; stripe < (size - 1) / 64; ++stripe) {
    add_stripe(in + 64 * stripe, stripe % 16 * 8);
    if (stripe % 16 != 15) continue;
    for (size_t lane = 0; lane < 8; ++lane)
      sums[lane] = (sums[lane] ^ (sums[lane] >> 47) ^ Secret(128 + 8 * lane)) * kSmallPrime1;
  }
  add_stripe(in + size - 64, 121);
  uint64_t sum = size * kXxhPrime1;
  for (size_t lane = 0; lane < 8; lane += 2)
    sum +=
        FoldedProduct(sums[lane] ^ Secret(11 + 8 * lane), sums[lane + 1] ^ Secret(19 + 8 * lane));
  return Avalanche(sum);
}

inline uint64_t Of(const void* bytes, size_t size) {
  const auto* const in = static_cast<const uint8_t*>(bytes);
  if (size <= 16) return OfUpTo16(in, size);
  if (size <= 128) return OfUpTo128(in, size);
  return size <= 240 ? OfUpTo240(in, size) : OfLong(in, size);
}

}  // namespace wormhash::internal::xxh3

#endif  // WORMHASH_INTERNAL_PLAIN_XXH3_H_
