// Batch insert and query for the standard Bloom filter. The code is scalar, because memory access
// is the bottleneck. It is still compiled for each instruction set, because the newer sets have
// faster shift instructions.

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

void InsertStandard(const Geometry& filter, const HashStream& hashes) {
  InsertScattered<WormProbes>(filter, hashes);
}

void QueryStandard(const Geometry& filter, const HashStream& hashes, bool* answers) {
  QueryScattered<WormProbes>(filter, hashes, answers);
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

void InsertStandard(const Geometry& filter, const HashStream& hashes) {
  WORMHASH_DISPATCH(InsertStandard)(filter, hashes);
}

void QueryStandard(const Geometry& filter, const HashStream& hashes, bool* answers) {
  WORMHASH_DISPATCH(QueryStandard)(filter, hashes, answers);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
