#include "wormhash/bench/harness.h"

#include <algorithm>
#include <chrono>
#include <iostream>
#include <thread>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "wormhash/version.h"

namespace wormhash::bench {

namespace {

struct Entry {
  std::string name;
  std::function<size_t()> pass;
  Counters counters;
  std::function<void()> prepare;
};

auto& WaitingForFlags() {
  static auto& waiting = *new std::vector<std::function<void(const Flags&)>>;
  return waiting;
}

// Returns the registered benchmarks, grouped by the SUITE/WORKLOAD prefix of their names.
auto& Workloads() {
  static auto& workloads = *new std::vector<std::pair<std::string, std::vector<Entry>>>;
  return workloads;
}

// Says which benchmark is running, at most four times a minute.
void ShowProgress(const std::string& name) {
  using Clock = std::chrono::steady_clock;
  static Clock::time_point shown = Clock::now();
  if (Clock::now() - shown < std::chrono::seconds(15)) return;
  shown = Clock::now();
  std::cerr << "now at " << name << '\n';
}

void Run(benchmark::State& state, const Entry* entry) {
  ShowProgress(entry->name);
  UseAllowedLevel();
  size_t keys = 0;
  WarmUp([&] {
    if (entry->prepare) entry->prepare();
    keys = entry->pass();
  });
  if (entry->prepare) entry->prepare();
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
      for (const Entry& entry : entries) {
        auto* const added = benchmark::RegisterBenchmark(entry.name.c_str(), Run, &entry);
        if (entry.prepare) added->Iterations(1);
        added->UseRealTime();
      }
    }
  }
}

void Add(Entry entry) {
  const std::string& name = entry.name;
  const std::string workload = name.substr(0, name.find('/', name.find('/') + 1));
  auto found = std::find_if(Workloads().begin(), Workloads().end(),
                            [&](const auto& other) { return other.first == workload; });
  if (found == Workloads().end()) found = Workloads().insert(found, {workload, {}});
  found->second.push_back(std::move(entry));
}

// Reads one of the program's own flags into `flags`. Returns false if it is unknown or invalid.
bool ReadFlag(absl::string_view flag, Flags& flags) {
  if (absl::ConsumePrefix(&flag, "--rounds="))
    return absl::SimpleAtoi(flag, &flags.rounds) && flags.rounds > 0;
  if (!absl::ConsumePrefix(&flag, "--lengths=")) return false;
  flags.lengths.clear();
  for (const absl::string_view text : absl::StrSplit(flag, ',')) {
    size_t length = 0;
    if (!absl::SimpleAtoi(text, &length) || length == 0 || length > Flags::kLongest) return false;
    flags.lengths.push_back(length);
  }
  return true;
}

}  // namespace

void Register(const std::string& name, std::function<size_t()> pass, Counters counters) {
  Add({name, std::move(pass), std::move(counters), nullptr});
}

void RegisterPrepared(const std::string& name, std::function<void()> prepare,
                      std::function<size_t()> pass) {
  Add({name, std::move(pass), nullptr, std::move(prepare)});
}

bool WhenFlagsAreRead(std::function<void(const Flags&)> enter) {
  WaitingForFlags().push_back(std::move(enter));
  return true;
}

void OnTwoThreads(const std::function<void(size_t)>& work) {
  std::thread other(work, 1);
  work(0);
  other.join();
}

}  // namespace wormhash::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  wormhash::bench::Flags flags;
  for (int i = 1; i < argc; ++i) {
    if (wormhash::bench::ReadFlag(argv[i], flags)) continue;
    std::cerr << "bad flag " << argv[i]
              << "; there are --rounds=N, --lengths=N,N,... (each at most "
              << wormhash::bench::Flags::kLongest << ") and those of Google Benchmark\n";
    return 1;
  }
  for (const auto& enter : wormhash::bench::WaitingForFlags()) enter(flags);
  wormhash::bench::RegisterRounds(flags.rounds);
  wormhash::bench::UseAllowedLevel();
  benchmark::AddCustomContext("wormhash", wormhash::LinkedVersion());
  benchmark::AddCustomContext("processor", wormhash::bench::ProcessorName());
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
