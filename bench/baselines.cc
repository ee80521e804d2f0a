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

using internal::Operation;
using internal::RunBatch;

template <typename Probes>
void Scattered(const internal::Geometry& filter, const internal::HashStream& hashes,
               bool* answers) {
  using Layout = internal::ScatteredLayout<Probes>;
  constexpr Operation kInsert = Operation::kInsert;
  constexpr Operation kQuery = Operation::kQuery;
  if (answers == nullptr) {
    RunBatch<kInsert, Layout, kernels::RunScattered<kInsert, Probes>>(filter, hashes, answers);
  } else {
    RunBatch<kQuery, Layout, kernels::RunScattered<kQuery, Probes>>(filter, hashes, answers);
  }
}

template <Operation Op>
void Blocked(const internal::Geometry& filter, const internal::HashStream& hashes, size_t count,
             bool* answers) {
  kernels::RunPipeline(kernels::SingleKeyKernel<Op, BlockedDouble>{filter}, hashes, count, answers);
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
  if (answers == nullptr)
    return RunBatch<Operation::kInsert, BlockedDouble, Blocked<Operation::kInsert>>(filter, hashes,
                                                                                    answers);
  RunBatch<Operation::kQuery, BlockedDouble, Blocked<Operation::kQuery>>(filter, hashes, answers);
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
