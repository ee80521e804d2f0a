// Vector versions of the steps in internal/values.h, decimals.cc and internal/parts.h, with one key
// in each lane.

#include "wormhash/hashing/decimals.h"
#include "wormhash/hashing/hash_stream.h"
#include "wormhash/hashing/kernels.h"
#include "wormhash/hashing/value_columns.h"
#include "wormhash/internal/parts.h"
#include "wormhash/internal/values.h"

// clang-format off
#include "wormhash/simd/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/hashing/value_kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "wormhash/hashing/mix-inl.h"
// clang-format on

// Only AVX2 and AVX-512 get vector loops. The other instruction sets have too few lanes to repay a
// 64-bit multiply, so the scalar loop after each vector loop takes all their keys.
#undef WORMHASH_HAS_WIDE_VECTORS
#define WORMHASH_HAS_WIDE_VECTORS (HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3)

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

#if WORMHASH_HAS_WIDE_VECTORS
namespace {

// Loads vector number `index` of `values`, which need not be aligned, and prefetches later keys.
HWY_INLINE Words VectorAt(const void* values, size_t index) {
  const uint8_t* const bytes = static_cast<const uint8_t*>(values) + index * sizeof(Words);
  __builtin_prefetch(bytes + HashStream::kBytesAhead);
  Words words;
  hwy::CopyBytes<sizeof(Words)>(bytes, &words.raw);
  return words;
}

// Applies Moremur::Mix() to each lane: two rounds of xor-shift and multiply, and a xor-shift.
HWY_INLINE Words MixLanes(Words x) {
  constexpr const MixStep* kSteps = kMixers[kMixerRow<Moremur>].steps;
  x = Multiply(x ^ hn::ShiftRight<kSteps[0].a>(x), Splat(kSteps[1].constant));
  x = Multiply(x ^ hn::ShiftRight<kSteps[2].a>(x), Splat(kSteps[3].constant));
  return x ^ hn::ShiftRight<kSteps[4].a>(x);
}

// Returns all ones in each lane whose top bit is set, and 0 in the other lanes.
HWY_INLINE Words SignsOf(Words x) { return Splat(0) - hn::ShiftRight<63>(x); }

// A 128-bit number in each lane.
struct WideWords {
  Words high, low;
};

// Loads the 128-bit integers [first, first + kLanes) of `integers`.
HWY_INLINE WideWords IntegersAt(const void* integers, size_t first) {
  // Two loads bring the integers, and two shuffles part their high halves from their low halves.
  const Words earlier = VectorAt(integers, 2 * first / kLanes);
  const Words later = VectorAt(integers, 2 * first / kLanes + 1);
  return {hn::ConcatOdd(WordTag(), later, earlier), hn::ConcatEven(WordTag(), later, earlier)};
}

// Loads the 32-bit integers [first, first + kLanes) of `integers`, widened with their signs.
HWY_INLINE Words WidenedAt(const void* integers, size_t first) {
  hn::Vec<hn::Rebind<int32_t, WordTag>> loaded;
  hwy::CopyBytes<sizeof(loaded)>(static_cast<const uint8_t*>(integers) + 4 * first, &loaded.raw);
  return hn::BitCast(WordTag(), hn::PromoteTo(hn::RebindToSigned<WordTag>(), loaded));
}

// Does WordOfInteger() in each lane. A lane of `sign` is all ones if its integer is negative.
HWY_INLINE Words WordsOfIntegers(WideWords integer, Words sign, Words salt) {
  // A lane is marked if its high half holds no more than the sign, so that it fits 64 bits.
  const auto fits = integer.high == (sign & SignsOf(integer.low));
  // The other lanes mix their high halves into their low halves.
  return integer.low ^ hn::IfThenZeroElse(fits, MixLanes(integer.high + salt + (sign & salt)));
}

// Negates each lane of `x` in which `sign` is all ones.
HWY_INLINE WideWords NegatedWhere(Words sign, WideWords x) {
  // Negating complements the bits and adds 1, which reaches the high half if the low half is 0.
  return {(x.high ^ sign) - hn::IfThenElseZero(x.low == Splat(0), sign), (x.low ^ sign) - sign};
}

// Returns the full product of each lane of `a` and `b`.
HWY_INLINE WideWords FullProduct(Words a, Words b) {
  const Words a_high = hn::ShiftRight<32>(a);
  const Words b_high = hn::ShiftRight<32>(b);
  // The four products of 32-bit halves are added as on paper. No sum can pass 64 bits.
  const Words lowest = MultiplyHalves(a, b);
  const Words first = MultiplyHalves(a_high, b) + hn::ShiftRight<32>(lowest);
  const Words second = MultiplyHalves(a, b_high) + (first & Splat(UINT32_MAX));
  return {MultiplyHalves(a_high, b_high) + hn::ShiftRight<32>(first) + hn::ShiftRight<32>(second),
          hn::ShiftLeft<32>(second) | (lowest & Splat(UINT32_MAX))};
}

// Returns a word that equals `x` modulo kPrime in each lane. It may be kPrime or a little more.
HWY_INLINE Words NearlyReduced(WideWords x) {
  const Words gap = Splat(kPrimeGap);
  // The high half counts in units of 2^64, which is the gap. `upper` is its top 32 bits times the
  // gap.
  const Words upper = MultiplyHalves(hn::ShiftRight<32>(x.high), gap);
  // `sum` takes the bits of `upper` that land below 2^64, and `rest` takes all that is left.
  const Words sum = x.low + hn::ShiftLeft<32>(upper);
  const Words rest = MultiplyHalves(x.high, gap) + MultiplyHalves(hn::ShiftRight<32>(upper), gap) +
                     hn::IfThenElseZero(sum < x.low, gap);
  // A carry out of the last addition is worth one more gap.
  return sum + rest + hn::IfThenElseZero(sum + rest < sum, gap);
}

// Returns the word of each lane's decimal, as if none were whole. A lane of `magnitude` equals the
// decimal's digits modulo kPrime.
HWY_INLINE Words WordsOfFractions(Words magnitude, Words sign, const Divisor& divisor) {
  // Each lane holds the value of its last digit modulo the prime, with the decimal's sign.
  const Words unit = Splat(divisor.reciprocal) ^
                     (sign & Splat(divisor.reciprocal ^ (kPrime - divisor.reciprocal)));
  // Each lane holds the decimal's value modulo the prime, or that plus the prime.
  const Words value = NearlyReduced(FullProduct(magnitude, unit));
  return value + hn::IfThenZeroElse(value < Splat(kPrime), Splat(kPrimeGap)) +
         Splat(kFractionOffset);
}

// Returns the words of decimals of 64 bits. `scale` is at most kLargestNarrowScale.
HWY_INLINE Words WordsOfNarrowDecimals(Words unscaled, int scale, const Divisor& divisor) {
  const Words sign = SignsOf(unscaled);
  const Words magnitude = (unscaled ^ sign) - sign;
  // Each lane holds its quotient by 10^scale if that is exact, and a larger number if not.
  const Words quotient = RotateWordsRight(
      Multiply(magnitude, Splat(static_cast<uint64_t>(divisor.inverse_of_fives))), scale);
  const auto is_fraction = quotient > Splat(static_cast<uint64_t>(divisor.largest_quotient >> 64));
  return hn::IfThenElse(is_fraction, WordsOfFractions(magnitude, sign, divisor),
                        (quotient ^ sign) - sign);
}

// Returns the words of decimals of 128 bits.
HWY_INLINE Words WordsOfWideDecimals(WideWords unscaled, int scale, const Divisor& divisor,
                                     Words salt) {
  const Words sign = SignsOf(unscaled.high);
  const WideWords magnitude = NegatedWhere(sign, unscaled);
  // Each lane of `product` holds the magnitude times the inverse of 5^scale, modulo 2^128.
  const Words inverse_low = Splat(static_cast<uint64_t>(divisor.inverse_of_fives));
  const Words inverse_high = Splat(static_cast<uint64_t>(divisor.inverse_of_fives >> 64));
  WideWords product = FullProduct(magnitude.low, inverse_low);
  product.high += Multiply(magnitude.low, inverse_high) + Multiply(magnitude.high, inverse_low);
  // Each lane of `quotient` holds the product, rotated right by `scale` bits.
  const Words right = Splat(static_cast<uint64_t>(scale));
  const Words left = Splat(static_cast<uint64_t>(64 - scale));
  const WideWords quotient{(product.high >> right) | (product.low << left),
                           (product.low >> right) | (product.high << left)};
  // A lane is marked if its quotient is too large to be exact.
  const Words limit_high = Splat(static_cast<uint64_t>(divisor.largest_quotient >> 64));
  const Words limit_low = Splat(static_cast<uint64_t>(divisor.largest_quotient));
  const auto is_fraction = hn::Or(quotient.high > limit_high,
                                  hn::And(quotient.high == limit_high, quotient.low > limit_low));
  const Words fractions = WordsOfFractions(NearlyReduced(magnitude), sign, divisor);
  if (hn::AllTrue(WordTag(), is_fraction)) return fractions;
  return hn::IfThenElse(is_fraction, fractions,
                        WordsOfIntegers(NegatedWhere(sign, quotient), sign, salt));
}

}  // namespace
#endif

void WordsOfDates(const void* days, size_t count, uint64_t* out) {
  size_t i = 0;
#if WORMHASH_HAS_WIDE_VECTORS
  for (; i + kLanes <= count; i += kLanes)
    StoreWords(WidenedAt(days, i) + Splat(kDateOffset), out + i);
#endif
  for (; i < count; ++i) out[i] = WordOf(Date{NumberAt<int32_t>(days, i)});
}

void WordsOfDatesInMilliseconds(const void* times, size_t count, uint64_t* out) {
  size_t i = 0;
#if WORMHASH_HAS_WIDE_VECTORS
  constexpr int kTwos = 10;  // A day's milliseconds are 2^10 times an odd number.
  constexpr uint64_t kInverse = Inverse(kMillisecondsInADay >> kTwos);
  constexpr uint64_t kBias = uint64_t{1} << 31;
  for (; i + kLanes <= count; i += kLanes) {
    // Each lane counts from 2^31 days before 1970, so that it is not negative.
    const Words time = VectorAt(times, i / kLanes) + Splat(kBias * kMillisecondsInADay);
    // Each lane holds its days if it is a midnight, and else a number of more than 32 bits.
    const Words days = hn::RotateRight<kTwos>(Multiply(time, Splat(kInverse)));
    // Arrow allows only midnights. After any other time, the scalar loop takes the rest.
    if (!hn::AllTrue(WordTag(), hn::ShiftRight<32>(days) == Splat(0))) break;
    StoreWords(days + Splat(kDateOffset - kBias), out + i);
  }
#endif
  for (; i < count; ++i) {
    const int64_t days = DivideRoundingDown(NumberAt<int64_t>(times, i), kMillisecondsInADay);
    out[i] = WordOf(Date{static_cast<int32_t>(days)});
  }
}

void WordsOfTimestamps(const void* ticks, uint64_t nanoseconds_in_a_tick, size_t count,
                       uint64_t* out) {
  size_t i = 0;
#if WORMHASH_HAS_WIDE_VECTORS
  for (; i + kLanes <= count; i += kLanes) {
    // Each lane holds one timestamp's nanoseconds, and then its word.
    const Words nanoseconds = Multiply(VectorAt(ticks, i / kLanes), Splat(nanoseconds_in_a_tick));
    StoreWords(nanoseconds + Splat(kInstantOffset), out + i);
  }
#endif
  for (; i < count; ++i)
    out[i] = WordOf(Instant{NumberAt<uint64_t>(ticks, i) * nanoseconds_in_a_tick});
}

void WordsOfWideIntegers(const void* integers, bool are_signed, uint64_t salt, size_t count,
                         uint64_t* out) {
  size_t i = 0;
#if WORMHASH_HAS_WIDE_VECTORS
  for (; i + kLanes <= count; i += kLanes) {
    const WideWords integer = IntegersAt(integers, i);
    const Words sign = SignsOf(integer.high) & Splat(are_signed ? UINT64_MAX : 0);
    StoreWords(WordsOfIntegers(integer, sign, Splat(salt)), out + i);
  }
#endif
  for (; i < count; ++i) {
    const auto high = NumberAt<uint64_t>(integers, 2 * i + 1);
    out[i] = WordOfInteger(high, NumberAt<uint64_t>(integers, 2 * i), are_signed && high >> 63 != 0,
                           salt);
  }
}

void WordsOfDecimals(const void* decimals, size_t width, int scale, uint64_t salt, size_t count,
                     uint64_t* out) {
  size_t i = 0;
#if WORMHASH_HAS_WIDE_VECTORS
  const bool may_be_narrow = scale <= kLargestNarrowScale;
  if (scale > 0 && scale <= kLargestWideScale) {
    const Divisor divisor = DivisorFor(scale);
    for (; i + kLanes <= count; i += kLanes) {
      // Each lane holds one decimal's digits, widened to 128 bits.
      WideWords unscaled;
      if (width == sizeof(__int128_t)) {
        unscaled = IntegersAt(decimals, i);
      } else {
        unscaled.low =
            width == sizeof(int32_t) ? WidenedAt(decimals, i) : VectorAt(decimals, i / kLanes);
        unscaled.high = SignsOf(unscaled.low);
      }
      // The shorter steps serve if every lane fits 64 bits.
      const bool is_narrow =
          may_be_narrow && hn::AllTrue(WordTag(), unscaled.high == SignsOf(unscaled.low));
      StoreWords(is_narrow ? WordsOfNarrowDecimals(unscaled.low, scale, divisor)
                           : WordsOfWideDecimals(unscaled, scale, divisor, Splat(salt)),
                 out + i);
    }
  }
#endif
  for (; i < count; ++i) out[i] = WordOf(Decimal(UnscaledAt(decimals, width, i), scale), salt);
}

void CombineEach(uint64_t* earlier, const uint64_t* last, size_t count) {
  size_t i = 0;
#if WORMHASH_HAS_WIDE_VECTORS
  for (; i + kLanes <= count; i += kLanes) {
    // Each lane holds the hash of a key's earlier parts, rotated and multiplied.
    const Words spread = Multiply(hn::RotateRight<32>(LoadWords(earlier + i)), Splat(kPartFactor));
    // Each lane adds the hash of its key's last part, and is mixed.
    StoreWords(MixLanes(spread + LoadWords(last + i)), earlier + i);
  }
#endif
  for (; i < count; ++i) earlier[i] = CombineHashes(earlier[i], last[i]);
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

void WordsOfDates(const void* days, size_t count, uint64_t* out) {
  WORMHASH_DISPATCH(WordsOfDates)(days, count, out);
}

void WordsOfDatesInMilliseconds(const void* times, size_t count, uint64_t* out) {
  WORMHASH_DISPATCH(WordsOfDatesInMilliseconds)(times, count, out);
}

void WordsOfDecimals(const void* decimals, size_t width, int scale, uint64_t salt, size_t count,
                     uint64_t* out) {
  WORMHASH_DISPATCH(WordsOfDecimals)(decimals, width, scale, salt, count, out);
}

void WordsOfTimestamps(const void* ticks, uint64_t nanoseconds_in_a_tick, size_t count,
                       uint64_t* out) {
  WORMHASH_DISPATCH(WordsOfTimestamps)(ticks, nanoseconds_in_a_tick, count, out);
}

void WordsOfWideIntegers(const void* integers, bool are_signed, uint64_t salt, size_t count,
                         uint64_t* out) {
  WORMHASH_DISPATCH(WordsOfWideIntegers)(integers, are_signed, salt, count, out);
}

void CombineEach(uint64_t* earlier, const uint64_t* last, size_t count) {
  WORMHASH_DISPATCH(CombineEach)(earlier, last, count);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
