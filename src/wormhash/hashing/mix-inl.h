// Runs a mixer's steps on vectors. The steps are data, so one kernel serves the
// built-in mixers and a user's own. Decoding a step once for several vectors
// makes that nearly free.

// Highway includes this once for each target.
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

// Applies the last step of XXH64 to each lane.
HWY_INLINE Words Xxh64Avalanche(Words h) {
  h = Multiply(h ^ hn::ShiftRight<33>(h), Splat(kXxhPrime2));
  h = Multiply(h ^ hn::ShiftRight<29>(h), Splat(kXxhPrime3));
  return h ^ hn::ShiftRight<32>(h);
}

// Shifts and rotations are by 1 to 63.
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
