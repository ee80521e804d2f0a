// Runs a test body on each instruction set that this processor has.

#ifndef WORMHASH_TESTS_SIMD_TARGETS_H_
#define WORMHASH_TESTS_SIMD_TARGETS_H_

// clang-format off
#include "wormhash/simd/targets.h"
#include "hwy/targets.h"
// clang-format on

#include "gtest/gtest.h"

namespace wormhash::testing {

template <typename Body>
void ForEachTarget(Body body) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    body();
    hwy::SetSupportedTargetsForTest(0);
  }
}

}  // namespace wormhash::testing

#endif  // WORMHASH_TESTS_SIMD_TARGETS_H_
