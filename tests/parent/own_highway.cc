// Runs a kernel of the parent project's own before main() runs. Highway compiles the kernel for its
// default instruction sets, which are not the ones that wormhash has.

#include <cstddef>
#include <cstdlib>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "own_highway.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace parent::HWY_NAMESPACE {
size_t CountLanes() { return hwy::HWY_NAMESPACE::Lanes(hwy::HWY_NAMESPACE::ScalableTag<float>()); }
}  // namespace parent::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace parent {

HWY_EXPORT(CountLanes);

__attribute__((constructor)) void UseHighway() {
  if (HWY_DYNAMIC_DISPATCH(CountLanes)() == 0) std::abort();
}

}  // namespace parent
#endif
