// A mixer is an invertible hash function on 64-bit integers, defined as a list of MixSteps. Its
// scalar code, its vector code and its inverse are all derived from that list.

#ifndef WORMHASH_INTERNAL_MIX_STEPS_H_
#define WORMHASH_INTERNAL_MIX_STEPS_H_

#include <cstddef>
#include <cstdint>

#include "wormhash/internal/arithmetic.h"
#include "wormhash/internal/inline.h"

namespace wormhash::internal {

struct MixStep {
  enum Op { kXorShift, kXorRotate, kMultiply, kXor };

  Op op = kXor;
  int a = 0;
  int b = 0;  // The second shift or rotation distance. It is 0 for x ^ (x >> a).
  uint64_t constant = 0;
};

constexpr MixStep Xs(int a, int b = 0) { return {MixStep::kXorShift, a, b, 0}; }
constexpr MixStep Xr(int a, int b) { return {MixStep::kXorRotate, a, b, 0}; }
constexpr MixStep Mul(uint64_t odd) { return {MixStep::kMultiply, 0, 0, odd}; }
constexpr MixStep Xor(uint64_t bits) { return {MixStep::kXor, 0, 0, bits}; }

WORMHASH_INLINE constexpr uint64_t ShiftTerm(uint64_t x, int bits) {
  return bits > 0 && bits < 64 ? x >> bits : 0;
}

WORMHASH_INLINE constexpr uint64_t ApplyStep(const MixStep& step, uint64_t x) {
  switch (step.op) {
    case MixStep::kXorShift:
      return x ^ ShiftTerm(x, step.a) ^ ShiftTerm(x, step.b);
    case MixStep::kXorRotate:
      return x ^ RotateRight(x, step.a) ^ RotateRight(x, step.b);
    case MixStep::kMultiply:
      return x * step.constant;
    case MixStep::kXor:
      break;
  }
  return x ^ step.constant;
}

constexpr uint64_t UndoStep(const MixStep& step, uint64_t x) {
  if (step.op == MixStep::kMultiply) return x * Inverse(step.constant);
  if (step.op == MixStep::kXor) return x ^ step.constant;
  // A xor-shift or xor-rotate step is a linear map L over GF(2), and L^64 is the identity. So the
  // inverse is L^63 = L * L^2 * L^4 * ... * L^32. Each factor is the same step as the factor before
  // it, with the shift distances doubled.
  for (int i = 0; i < 6; ++i) x = ApplyStep({step.op, step.a << i, step.b << i, 0}, x);
  return x;
}

constexpr uint64_t UndoSteps(const MixStep* steps, size_t count, uint64_t x) {
  while (count > 0) x = UndoStep(steps[--count], x);
  return x;
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_MIX_STEPS_H_
