// Operations on 64-bit integers that C++17 lacks, such as the full 128-bit product.

#ifndef WORMHASH_INTERNAL_ARITHMETIC_H_
#define WORMHASH_INTERNAL_ARITHMETIC_H_

#include <cstdint>

#include "wormhash/internal/inline.h"

namespace wormhash::internal {

struct WideProduct {
  uint64_t high;
  uint64_t low;
};

WORMHASH_INLINE constexpr WideProduct PortableWideMultiply(uint64_t a, uint64_t b) {
  constexpr uint64_t kLowHalf = 0xffffffff;
  const uint64_t lows = (a & kLowHalf) * (b & kLowHalf);
  const uint64_t middle = (a >> 32) * (b & kLowHalf) + (lows >> 32);
  const uint64_t cross = (a & kLowHalf) * (b >> 32) + (middle & kLowHalf);
  return {(a >> 32) * (b >> 32) + (middle >> 32) + (cross >> 32), a * b};
}

// In a loop, GCC tends to pass a 128-bit product through the stack, which can triple the time of an
// insert. This inline assembly returns the two halves separately, so they stay in registers.
#if defined(__x86_64__) && __GNUC__ >= 9 && !defined(__clang__)
#define WORMHASH_HAS_REGISTER_MULTIPLY
WORMHASH_INLINE WideProduct RegisterMultiply(uint64_t a, uint64_t b) {
  uint64_t high;
  asm("mul{q} %2" : "+a"(a), "=d"(high) : "r"(b) : "cc");
  return {high, a};
}
#endif

WORMHASH_INLINE constexpr WideProduct WideMultiply(uint64_t a, uint64_t b) {
#if defined(WORMHASH_HAS_REGISTER_MULTIPLY)
  if (!__builtin_is_constant_evaluated()) return RegisterMultiply(a, b);
#endif
#if defined(__SIZEOF_INT128__)
  const __uint128_t product = static_cast<__uint128_t>(a) * b;
  return {static_cast<uint64_t>(product >> 64), static_cast<uint64_t>(product)};
#else
  return PortableWideMultiply(a, b);
#endif
}

// Returns base^exponent modulo 2^64.
WORMHASH_INLINE constexpr uint64_t Power(uint64_t base, uint64_t exponent) {
  uint64_t result = 1;
  for (; exponent != 0; exponent >>= 1, base *= base) {
    if ((exponent & 1) != 0) result *= base;
  }
  return result;
}

// Returns the multiplicative inverse of `odd` modulo 2^64, by Newton's method. Each iteration
// doubles the number of correct bits.
constexpr uint64_t Inverse(uint64_t odd) {
  uint64_t inverse = odd;
  for (int i = 0; i < 5; ++i) inverse *= 2 - odd * inverse;
  return inverse;
}

WORMHASH_INLINE constexpr uint64_t RotateRight(uint64_t x, int bits) {
  return (x >> (bits & 63)) | (x << (-bits & 63));
}

WORMHASH_INLINE constexpr uint64_t ReverseBytes(uint64_t x) {
  x = (x >> 8 & 0x00ff00ff00ff00ff) | (x & 0x00ff00ff00ff00ff) << 8;
  x = (x >> 16 & 0x0000ffff0000ffff) | (x & 0x0000ffff0000ffff) << 16;
  return RotateRight(x, 32);
}

WORMHASH_INLINE constexpr uint64_t ReverseBits(uint64_t x) {
  x = (x >> 1 & 0x5555555555555555) | (x & 0x5555555555555555) << 1;
  x = (x >> 2 & 0x3333333333333333) | (x & 0x3333333333333333) << 2;
  x = (x >> 4 & 0x0f0f0f0f0f0f0f0f) | (x & 0x0f0f0f0f0f0f0f0f) << 4;
  return ReverseBytes(x);
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_ARITHMETIC_H_
