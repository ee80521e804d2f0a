#include "bench/harness.h"

#include "wormhash/version.h"

// clang-format off
#include "src/kernels/targets.h"
#include "hwy/targets.h"
// clang-format on

namespace wormhash::bench {

int64_t AllowedTargets() {
#if defined(__AVX2__) && !defined(__AVX512F__)
  return HWY_AVX2;
#else
  return 0;
#endif
}

void UseAllowedTargets() { hwy::SetSupportedTargetsForTest(AllowedTargets()); }

void Register(const std::string& name, std::function<size_t()> pass,
              std::function<double()> fp_rate) {
  const auto run = [pass = std::move(pass), fp_rate = std::move(fp_rate)](benchmark::State& state) {
    UseAllowedTargets();
    const size_t keys = pass();
    while (state.KeepRunning()) pass();
    state.SetItemsProcessed(state.iterations() * static_cast<int64_t>(keys));
    if (fp_rate) state.counters["fp_rate"] = fp_rate();
  };
  benchmark::RegisterBenchmark(name.c_str(), run)->UseRealTime();
}

}  // namespace wormhash::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 1;
  wormhash::bench::UseAllowedTargets();
  benchmark::AddCustomContext("wormhash", wormhash::LinkedVersion());
  benchmark::AddCustomContext("kernels", wormhash::KernelsInUse());
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return 0;
}
