#include "wormhash/bench/baselines.h"

// clang-format off
#include "wormhash/simd/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/bench/baselines.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "wormhash/kernels/pipeline-inl.h"
#include "wormhash/kinds/standard/scattered-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::bench::HWY_NAMESPACE {

namespace kernels = internal::HWY_NAMESPACE;

template <typename Probes>
void Scattered(const internal::Geometry& filter, const internal::HashStream& hashes,
               bool* answers) {
  if (answers == nullptr) return kernels::InsertScattered<Probes>(filter, hashes);
  kernels::QueryScattered<Probes>(filter, hashes, answers);
}

void RivalBatch(Rival rival, const internal::Geometry& filter, const internal::HashStream& hashes,
                bool* answers) {
  if (rival == Rival::kFastrange)
    return Scattered<simulation::DoubleFastrange>(filter, hashes, answers);
  if (rival == Rival::kMask) return Scattered<simulation::DoubleMask>(filter, hashes, answers);
  if (rival == Rival::kModulo) return Scattered<simulation::DoubleModulo>(filter, hashes, answers);
  if (rival == Rival::kEnhanced)
    return Scattered<simulation::EnhancedDouble>(filter, hashes, answers);
  if (rival == Rival::kIndependent)
    return Scattered<simulation::Independent>(filter, hashes, answers);
  using Blocked = BlockedDouble;
  if (answers == nullptr)
    return kernels::RunPipeline(kernels::SingleKeyKernel<Blocked, true>{filter}, hashes, nullptr);
  kernels::RunPipeline(kernels::SingleKeyKernel<Blocked, false>{filter}, hashes, answers);
}

}  // namespace wormhash::bench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::bench {

void RunRivalBatch(Rival rival, const internal::Geometry& filter,
                   const internal::HashStream& hashes, bool* answers) {
  WORMHASH_DISPATCH(RivalBatch)(rival, filter, hashes, answers);
}

}  // namespace wormhash::bench
#endif  // HWY_ONCE
