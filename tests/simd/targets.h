// Runs a test body on each instruction set that this processor has.

#ifndef WORMHASH_TESTS_SIMD_TARGETS_H_
#define WORMHASH_TESTS_SIMD_TARGETS_H_

#include "gtest/gtest.h"
#include "wormhash/simd/level.h"
#include "wormhash/version.h"

namespace wormhash::testing {

template <typename Body>
void ForEachTarget(Body body) {
  using internal::SimdLevel;
  for (const SimdLevel level : {SimdLevel::kAvx512, SimdLevel::kAvx2, SimdLevel::kBaseline}) {
    if (level > internal::LevelOfProcessor()) continue;
    internal::simd_level = level;
    SCOPED_TRACE(KernelsInUse());
    body();
    internal::simd_level = SimdLevel::kNotChosen;
  }
}

}  // namespace wormhash::testing

#endif  // WORMHASH_TESTS_SIMD_TARGETS_H_
