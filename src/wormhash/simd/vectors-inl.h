// Helpers for Highway vectors of 64-bit lanes, including a vector version of Worm::Next().

// This include guard toggles, because Highway includes the file once for each instruction set.
#if defined(WORMHASH_SIMD_VECTORS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORMHASH_SIMD_VECTORS_INL_H_
#undef WORMHASH_SIMD_VECTORS_INL_H_
#else
#define WORMHASH_SIMD_VECTORS_INL_H_
#endif

#include <cstddef>
#include <cstdint>

#include "hwy/highway.h"

#if HWY_MAJOR * 10000 + HWY_MINOR * 100 + HWY_PATCH < 10001
#error "wormhash needs Highway 1.0.1 or later"
#endif

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using WordTag = hn::ScalableTag<uint64_t>;
using Words = hn::Vec<WordTag>;
inline constexpr size_t kLanes = hn::MaxLanes(WordTag());

HWY_INLINE Words Splat(uint64_t word) { return hn::Set(WordTag(), word); }
HWY_INLINE Words LoadWords(const uint64_t* from) { return hn::LoadU(WordTag(), from); }
HWY_INLINE void StoreWords(Words words, uint64_t* to) { hn::StoreU(words, WordTag(), to); }

#if !WORMHASH_PORTABLE_TARGET
using HalfTag = hn::ScalableTag<uint32_t>;

// Multiplies the low 32 bits of each lane of `a` and `b`, and returns the full 64-bit products.
HWY_INLINE Words MultiplyHalves(Words a, Words b) {
  return hn::MulEven(hn::BitCast(HalfTag(), a), hn::BitCast(HalfTag(), b));
}

// Stores each lane, which must be 0 or 1, as one bool of `answers`.
HWY_INLINE void StoreAnswers(Words words, bool* answers) {
  const hn::Rebind<uint8_t, WordTag> tag;
  hn::StoreU(hn::TruncateTo(tag, words), tag, reinterpret_cast<uint8_t*>(answers));
}

// Does Worm::Next() in each lane: returns the high word of the 128-bit product state * range, and
// replaces the state with the low word. `range` must be below 2^32.
HWY_INLINE Words WormNext(Words& states, Words range) {
  // `low` and `high` hold the products of the range with the state's lower and upper 32 bits.
  const Words low = MultiplyHalves(states, range);
  const Words high = MultiplyHalves(hn::ShiftRight<32>(states), range);
  // Each lane of `states` becomes the low 64 bits of state * range.
  states = low + hn::ShiftLeft<32>(high);
  // Each lane of the result holds the high 64 bits of state * range, an index below `range`.
  return hn::ShiftRight<32>(high + hn::ShiftRight<32>(low));
}
#endif

// Returns a * b modulo 2^64 in each lane. On AVX2, this uses fewer shuffles than Highway does.
HWY_INLINE Words Multiply(Words a, Words b) {
#if HWY_TARGET == HWY_AVX2
  // Each lane holds `a_high * b_low + a_low * b_high`, where high and low are 32-bit halves.
  const Words middle =
      MultiplyHalves(hn::ShiftRight<32>(a), b) + MultiplyHalves(a, hn::ShiftRight<32>(b));
  return MultiplyHalves(a, b) + hn::ShiftLeft<32>(middle);
#else
  return a * b;
#endif
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // WORMHASH_SIMD_VECTORS_INL_H_
