#include "wormhash/bench/harness.h"

#include <algorithm>
#include <iostream>
#include <thread>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "wormhash/simd/level.h"
#include "wormhash/version.h"

namespace wormhash::bench {

void UseAllowedLevel() {
#if defined(__AVX2__) && !defined(__AVX512F__)
  internal::simd_level = internal::SimdLevel::kAvx2;
#else
  internal::simd_level = internal::LevelOfProcessor();
#endif
}

namespace {

struct Entry {
  std::string name;
  std::function<size_t()> pass;
  Counters counters;
};

// Returns the registered benchmarks, grouped by the SUITE/WORKLOAD prefix of their names.
auto& Workloads() {
  static auto& workloads = *new std::vector<std::pair<std::string, std::vector<Entry>>>;
  return workloads;
}

void Run(benchmark::State& state, const Entry* entry) {
  UseAllowedLevel();
  const size_t keys = entry->pass();
  while (state.KeepRunning()) entry->pass();
  if (entry->counters) state.counters = entry->counters();
  state.SetItemsProcessed(state.iterations() * static_cast<int64_t>(keys));
}

// Returns the OPERATION part of a benchmark's name. Sorting by it makes the benchmarks that are
// compared with each other run close together in time.
std::string OperationOf(const Entry& entry) { return entry.name.substr(entry.name.rfind('/')); }

void RegisterRounds(int rounds) {
  for (auto& [workload, entries] : Workloads()) {
    std::stable_sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) {
      return OperationOf(a) < OperationOf(b);
    });
    for (int round = 0; round < rounds; ++round) {
      for (const Entry& entry : entries)
        benchmark::RegisterBenchmark(entry.name.c_str(), Run, &entry)->UseRealTime();
    }
  }
}

}  // namespace

void Register(const std::string& name, std::function<size_t()> pass, Counters counters) {
  const std::string workload = name.substr(0, name.find('/', name.find('/') + 1));
  auto found = std::find_if(Workloads().begin(), Workloads().end(),
                            [&](const auto& other) { return other.first == workload; });
  if (found == Workloads().end()) found = Workloads().insert(found, {workload, {}});
  found->second.push_back({name, std::move(pass), std::move(counters)});
}

void OnTwoThreads(const std::function<void(size_t)>& work) {
  std::thread other(work, 1);
  work(0);
  other.join();
}

}  // namespace wormhash::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  int rounds = 1;
  for (int i = 1; i < argc; ++i) {
    absl::string_view flag = argv[i];
    if (absl::ConsumePrefix(&flag, "--rounds=") && absl::SimpleAtoi(flag, &rounds)) continue;
    std::cerr << "unknown flag " << argv[i] << "; there are --rounds=N and those of --help\n";
    return 1;
  }
  wormhash::bench::RegisterRounds(rounds);
  wormhash::bench::UseAllowedLevel();
  benchmark::AddCustomContext("wormhash", wormhash::LinkedVersion());
  benchmark::AddCustomContext("kernels", wormhash::KernelsInUse());
#if defined(__AVX512F__)
  benchmark::AddCustomContext("flags", "AVX-512");
#elif defined(__AVX2__)
  benchmark::AddCustomContext("flags", "AVX2");
#else
  benchmark::AddCustomContext("flags", "default");
#endif
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return 0;
}
