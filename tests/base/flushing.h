// Lets a test run in the floating-point mode of a program that is linked with -ffast-math.

#ifndef WORMHASH_TESTS_BASE_FLUSHING_H_
#define WORMHASH_TESTS_BASE_FLUSHING_H_

#include "gtest/gtest.h"
#include "wormhash/base/floats.h"

namespace wormhash::testing {

// Calls body() while the processor treats subnormal numbers as zero, and checks that body() leaves
// the processor in that mode.
template <typename Body>
void WithSubnormalsFlushed(Body body) {
  using base::KeepSubnormals;
  const auto mode = KeepSubnormals::Mode();
  KeepSubnormals::SetMode(mode | KeepSubnormals::kFlushing);
  body();
  EXPECT_EQ(KeepSubnormals::Mode() & KeepSubnormals::kFlushing, KeepSubnormals::kFlushing);
  KeepSubnormals::SetMode(mode);
}

}  // namespace wormhash::testing

#endif  // WORMHASH_TESTS_BASE_FLUSHING_H_
