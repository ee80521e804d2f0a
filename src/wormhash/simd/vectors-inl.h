// Vectors of 64-bit words, and the worm step on them.

// Highway includes this once for each target.
#if defined(WORMHASH_SIMD_VECTORS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORMHASH_SIMD_VECTORS_INL_H_
#undef WORMHASH_SIMD_VECTORS_INL_H_
#else
#define WORMHASH_SIMD_VECTORS_INL_H_
#endif

#include <cstddef>
#include <cstdint>

#include "hwy/highway.h"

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

// Returns the 64-bit products of the low 32 bits of the words.
HWY_INLINE Words MultiplyHalves(Words a, Words b) {
  return hn::MulEven(hn::BitCast(HalfTag(), a), hn::BitCast(HalfTag(), b));
}

// Stores each word, which is 0 or 1, as a bool.
HWY_INLINE void StoreAnswers(Words words, bool* answers) {
  const hn::Rebind<uint8_t, WordTag> tag;
  hn::StoreU(hn::TruncateTo(tag, words), tag, reinterpret_cast<uint8_t*>(answers));
}

// Does Worm::Next() in each lane, for a range below 2^32.
HWY_INLINE Words WormNext(Words& states, Words range) {
  const Words low = MultiplyHalves(states, range);
  const Words high = MultiplyHalves(hn::ShiftRight<32>(states), range);
  states = low + hn::ShiftLeft<32>(high);
  return hn::ShiftRight<32>(high + hn::ShiftRight<32>(low));
}
#endif

// Returns the low 64 bits of the products. Highway's own multiply for AVX2 takes more shuffles.
HWY_INLINE Words Multiply(Words a, Words b) {
#if HWY_TARGET == HWY_AVX2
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
