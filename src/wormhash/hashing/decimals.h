// Converts decimals to the 64-bit words that are hashed in their place.
//
// A whole number of up to 128 bits gets the word of that integer. Any other number gets its value
// modulo a prime. Dividing by a power of ten is exact modulo that prime, so the word does not
// depend on the scale at which the number is written. No step needs a division instruction.

#ifndef WORMHASH_HASHING_DECIMALS_H_
#define WORMHASH_HASHING_DECIMALS_H_

#include <cstddef>
#include <cstdint>
#include <optional>

#include "wormhash/internal/key_array.h"

namespace wormhash::internal {

// 2^64 is kPrimeGap modulo the prime. The arithmetic needs a gap below 2^31. With a small gap, the
// numbers just above 2^64 would share their words with small numbers.
inline constexpr uint64_t kPrimeGap = 0x4f1bbd49;
inline constexpr uint64_t kPrime = -kPrimeGap;
// This offset, the fractional part of the square root of 5, keeps fractions apart from integers.
inline constexpr uint64_t kFractionOffset = 0x3c6ef372fe94f82b;
// 10^38 is the largest power of ten below 2^128, and 10^19 is the largest below 2^64.
inline constexpr int kLargestWideScale = 38;
inline constexpr int kLargestNarrowScale = 19;

// The constants for dividing by 10^scale. The test for an exact quotient is Granlund and
// Montgomery's. It multiplies by the inverse of 5^scale and rotates right by `scale` bits. If the
// division is exact, the result is the quotient. Otherwise it is larger than any quotient.
struct Divisor {
  __uint128_t inverse_of_fives = 1;  // Modulo 2^128.
  __uint128_t largest_quotient = ~__uint128_t{0};
  uint64_t reciprocal = 1;  // One over 10^scale, modulo the prime.
};
// `scale` must be from 0 to kLargestWideScale.
const Divisor& DivisorFor(int scale);

// Returns element `row` of an array of signed integers of `width` bytes. If `width` is 32, returns
// the element's low 128 bits.
inline __int128_t UnscaledAt(const void* decimals, size_t width, size_t row) {
  if (width == sizeof(int32_t)) return NumberAt<int32_t>(decimals, row);
  if (width == sizeof(int64_t)) return NumberAt<int64_t>(decimals, row);
  return NumberAt<__int128_t>(static_cast<const char*>(decimals) + row * width, 0);
}

// Returns whether element `row` of an array of 256-bit integers equals its low 128 bits.
inline bool FitsInLowHalf(const void* decimals, size_t row) {
  return NumberAt<__int128_t>(decimals, 2 * row + 1) ==
         NumberAt<__int128_t>(decimals, 2 * row) >> 127;
}

// Returns `row` of a column of kDecimals. A 256-bit decimal loses as many trailing zeros as it must
// to fit in a Decimal. Returns nullopt if it has too few.
std::optional<Decimal> DecimalAt(const KeyArray& keys, size_t row);

}  // namespace wormhash::internal

#endif  // WORMHASH_HASHING_DECIMALS_H_
