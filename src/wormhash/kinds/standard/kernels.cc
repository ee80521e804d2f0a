// Batch insert and query for the standard Bloom filter. The code is scalar, because memory access
// is the bottleneck. It is still compiled for each instruction set, because the newer sets have
// faster shift instructions.

#include "wormhash/kernels/batch.h"
#include "wormhash/kinds/standard/standard.h"

// clang-format off
#include "wormhash/simd/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/kinds/standard/kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "wormhash/kinds/standard/scattered-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

template <Operation Op>
void RunStandard(const Geometry& filter, const HashStream& hashes, size_t count, bool* answers) {
  RunScattered<Op, WormProbes>(filter, hashes, count, answers);
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

WORMHASH_DEFINE_BATCH_KERNELS(StandardKernels, RunStandard);

}  // namespace wormhash::internal
#endif  // HWY_ONCE
