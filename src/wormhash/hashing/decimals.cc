#include "wormhash/hashing/decimals.h"

#include <array>
#include <climits>

#include "wormhash/internal/arithmetic.h"
#include "wormhash/internal/values.h"

namespace wormhash::internal {
namespace {

using Wide = __uint128_t;

constexpr uint64_t HighOf(Wide number) { return static_cast<uint64_t>(number >> 64); }
constexpr uint64_t LowOf(Wide number) { return static_cast<uint64_t>(number); }

// Returns a number that equals `high * 2^64 + low` modulo kPrime. It may be kPrime or a little
// more.
WORMHASH_INLINE constexpr uint64_t NearlyReduce(uint64_t high, uint64_t low) {
  const WideProduct folded = WideMultiply(high, kPrimeGap);
  const uint64_t sum = folded.low + low;
  const uint64_t result = sum + (folded.high + uint64_t{sum < low}) * kPrimeGap;
  return __builtin_expect(result < sum, 0) ? result + kPrimeGap : result;
}

WORMHASH_INLINE constexpr uint64_t TimesModuloPrime(uint64_t a, uint64_t b) {
  const WideProduct product = WideMultiply(a, b);
  const uint64_t result = NearlyReduce(product.high, product.low);
  return __builtin_expect(result >= kPrime, 0) ? result - kPrime : result;
}

constexpr uint64_t PowerModuloPrime(uint64_t base, uint64_t exponent) {
  uint64_t power = 1;
  for (; exponent != 0; exponent /= 2, base = TimesModuloPrime(base, base)) {
    if (exponent % 2 != 0) power = TimesModuloPrime(power, base);
  }
  return power;
}

// By Fermat's little theorem, this is one tenth modulo the prime.
constexpr uint64_t kTenth = PowerModuloPrime(10, kPrime - 2);

constexpr auto kDivisors = [] {
  constexpr Wide kFifth = ~Wide{0} / 5 * 4 + 1;
  std::array<Divisor, kLargestWideScale + 1> divisors{};
  for (size_t scale = 1; scale < divisors.size(); ++scale) {
    const Divisor& last = divisors[scale - 1];
    divisors[scale] = {last.inverse_of_fives * kFifth, last.largest_quotient / 10,
                       TimesModuloPrime(last.reciprocal, kTenth)};
  }
  return divisors;
}();

// `unit` is the value, modulo the prime, of the last digit of `magnitude`.
WORMHASH_INLINE uint64_t WordOfFraction(Wide magnitude, bool is_negative, uint64_t unit) {
  return TimesModuloPrime(NearlyReduce(HighOf(magnitude), LowOf(magnitude)),
                          is_negative ? kPrime - unit : unit) +
         kFractionOffset;
}

WORMHASH_INLINE uint64_t WordOfWhole(Wide magnitude, bool is_negative, uint64_t salt) {
  const Wide bits = is_negative ? -magnitude : magnitude;
  return WordOfInteger(HighOf(bits), LowOf(bits), is_negative, salt);
}

// Returns the word of a decimal whose scale is negative, or too large for kDivisors.
uint64_t WordAtRareScale(Wide magnitude, bool is_negative, int scale, uint64_t salt) {
  const Wide largest = is_negative ? Wide{1} << 127 : ~Wide{0};
  int64_t zeros = -int64_t{scale};
  for (; zeros > 0 && magnitude <= largest / 10; --zeros) magnitude *= 10;
  if (zeros == 0) return WordOfWhole(magnitude, is_negative, salt);
  const uint64_t unit = zeros > 0 ? PowerModuloPrime(10, static_cast<uint64_t>(zeros))
                                  : PowerModuloPrime(kTenth, static_cast<uint64_t>(-zeros));
  return WordOfFraction(magnitude, is_negative, unit);
}

}  // namespace

const Divisor& DivisorFor(int scale) { return kDivisors[static_cast<size_t>(scale)]; }

std::optional<Decimal> DecimalAt(const KeyArray& keys, size_t row) {
  auto scale = static_cast<int>(keys.detail);
  if (keys.bytes != 32 || FitsInLowHalf(keys.values, row))
    return Decimal(UnscaledAt(keys.values, keys.bytes, row), scale);
  Wide low = NumberAt<Wide>(keys.values, 2 * row);
  Wide high = NumberAt<Wide>(keys.values, 2 * row + 1);
  const bool is_negative = high >> 127 != 0;
  if (is_negative) {
    low = -low;
    high = ~high + Wide{low == 0};
  }
  // Each round divides the magnitude by ten, in long division with digits of 64 bits.
  for (; high != 0 || (is_negative && low > Wide{1} << 127); --scale) {
    const Wide middle = (high % 10) << 64 | HighOf(low);
    const Wide last = (middle % 10) << 64 | LowOf(low);
    if (last % 10 != 0 || scale == INT_MIN) return std::nullopt;
    high /= 10;
    low = (middle / 10) << 64 | last / 10;
  }
  return is_negative ? Decimal(static_cast<__int128_t>(-low), scale) : Decimal(low, scale);
}

uint64_t WordOf(const Decimal& number, uint64_t salt) {
  const auto magnitude = static_cast<Wide>(number.magnitude());
  const int scale = number.scale();
  if (scale == 0 || magnitude == 0) return WordOfWhole(magnitude, number.is_negative(), salt);
  if (scale < 0 || scale > kLargestWideScale)
    return WordAtRareScale(magnitude, number.is_negative(), scale, salt);
  const Divisor& divisor = DivisorFor(scale);
  const Wide product = magnitude * divisor.inverse_of_fives;
  const Wide quotient = product >> scale | product << (128 - scale);
  return quotient <= divisor.largest_quotient
             ? WordOfWhole(quotient, number.is_negative(), salt)
             : WordOfFraction(magnitude, number.is_negative(), divisor.reciprocal);
}

}  // namespace wormhash::internal
