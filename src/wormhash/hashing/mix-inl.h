// Applies a mixer (a 64-bit integer hash, given as a list of MixSteps) to vectors of keys. The list
// is interpreted at run time, so the same code serves the built-in mixers and a user's own. Each
// step is decoded once for several vectors, so the interpretation costs almost nothing.

// This include guard toggles, because Highway includes the file once for each instruction set.
#if defined(WORMHASH_HASHING_MIX_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORMHASH_HASHING_MIX_INL_H_
#undef WORMHASH_HASHING_MIX_INL_H_
#else
#define WORMHASH_HASHING_MIX_INL_H_
#endif

#include "absl/types/span.h"
#include "wormhash/internal/mix_steps.h"
#include "wormhash/internal/xxh.h"
#include "wormhash/simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

HWY_INLINE Words RotateWordsRight(Words x, int bits) {
#if HWY_TARGET == HWY_AVX3
  return Words{_mm512_rorv_epi64(x.raw, _mm512_set1_epi64(bits))};
#else
  return (x >> Splat(static_cast<uint64_t>(bits))) | (x << Splat(static_cast<uint64_t>(64 - bits)));
#endif
}

// Applies XXH64's final mixing to each lane: two rounds of xor-shift and multiply, and a xor-shift.
HWY_INLINE Words Xxh64Avalanche(Words h) {
  h = Multiply(h ^ hn::ShiftRight<33>(h), Splat(kXxhPrime2));
  h = Multiply(h ^ hn::ShiftRight<29>(h), Splat(kXxhPrime3));
  return h ^ hn::ShiftRight<32>(h);
}

// Applies `steps` to every lane of `vectors`. Each shift or rotation distance must be from 1 to 63.
template <size_t Count>
HWY_INLINE void MixVectors(absl::Span<const MixStep> steps, Words (&vectors)[Count]) {
  for (const MixStep& step : steps) {
    if (step.op == MixStep::kMultiply) {
      const Words factor = Splat(step.constant);
      WORMHASH_UNROLL
      for (Words& x : vectors) x = Multiply(x, factor);
    } else if (step.op == MixStep::kXorShift && step.b == 0) {
      const Words a = Splat(static_cast<uint64_t>(step.a));
      WORMHASH_UNROLL
      for (Words& x : vectors) x = x ^ (x >> a);
    } else if (step.op == MixStep::kXorShift) {
      const Words a = Splat(static_cast<uint64_t>(step.a));
      const Words b = Splat(static_cast<uint64_t>(step.b));
      WORMHASH_UNROLL
      for (Words& x : vectors) x = x ^ (x >> a) ^ (x >> b);
    } else if (step.op == MixStep::kXorRotate) {
      WORMHASH_UNROLL
      for (Words& x : vectors) x = x ^ RotateWordsRight(x, step.a) ^ RotateWordsRight(x, step.b);
    } else {
      const Words bits = Splat(step.constant);
      WORMHASH_UNROLL
      for (Words& x : vectors) x = x ^ bits;
    }
  }
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // WORMHASH_HASHING_MIX_INL_H_
