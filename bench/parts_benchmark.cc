// Benchmarks each stage of a filter alone: hashing, index generation, sizing and memory use.

#include <unistd.h>

#include <fstream>
#include <iterator>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/bench/baselines.h"
#include "wormhash/bench/string_workloads.h"

namespace wormhash::bench {
namespace {

constexpr size_t kInCache = 4096;

template <typename Hasher, typename Key>
void EnterHasher(const std::string& name, const Lazy<Workload<Key>>& workload) {
  const auto keys = [=] { return absl::MakeConstSpan(workload->absent).first(16 * kInCache); };
  Register(name + "/hash", [=] { return OneByOne(keys(), Hasher()); });
  Register(name + "/hash_batch", [=] {
    const Hasher hasher;
    const KeyColumn column = KeyColumn::Of(keys());
    const internal::HashStream stream = StreamOf(hasher, column);
    uint64_t hashes[64];
    for (size_t first = 0; first < stream.size(); first += 64) stream.Read(first, 64, hashes);
    return stream.size();
  });
}

template <size_t... Row>
void EnterMixers(const Lazy<Workload<uint64_t>>& keys, std::index_sequence<Row...> /*rows*/) {
  (EnterHasher<Mixed<internal::TableMixer<Row>>>(
       absl::StrCat("parts/integers/", internal::kMixers[Row].name), keys),
   ...);
}

template <typename Probes>
void EnterIndices(const char* name, uint64_t range, const Lazy<Workload<uint64_t>>& keys) {
  Register(absl::StrCat("parts/indices/", name, "/7_indices"), [=] {
    internal::Geometry filter{nullptr, range, 7, 0};
    benchmark::DoNotOptimize(filter);
    return OneByOne(absl::MakeConstSpan(keys->absent).first(kInCache), [filter](uint64_t hash) {
      uint64_t sum = 0;
      internal::ScatteredLayout<Probes>::ForEachProbe(
          filter, hash, [&](uint64_t* /*words*/, uint64_t bit) { sum += bit; });
      return sum;
    });
  });
}

void EnterSizing(FilterKind kind) {
  for (const uint64_t keys : {1U, 1000U, 1000000U, 4000000000U}) {
    for (const double rate : {0.5, 1e-2, 1e-5, 1e-9}) {
      Register(absl::StrCat("parts/sizing-", KindName(kind), "/", keys, "-keys/at_", rate), [=] {
        benchmark::DoNotOptimize(ShapeForCapacity(kind, keys, rate, ParquetSizes::kAny).ok());
        return size_t{1};
      });
    }
  }
}

double ResidentBytes() {
  double size = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}

// Measures how much resident memory a fully written filter uses beyond its bit array.
void MemoryOverhead(benchmark::State& state) {
  while (state.KeepRunning()) {
    const double before = ResidentBytes();
    auto filter = BlockedBloomFilter<>::WithShape(uint64_t{10} << state.range(0), 7).value();
    filter.Clear();
    state.counters["extra_bytes"] =
        ResidentBytes() - before - 8 * static_cast<double>(filter.words().size()) + sizeof(filter);
  }
}
BENCHMARK(MemoryOverhead)->Name("parts/memory/blocked")->Arg(23)->Arg(27)->Iterations(2);

[[maybe_unused]] const bool kRegistered = [] {
  const auto integers = RandomIntegers(1);
  EnterHasher<Xxh64>("parts/integers/xxh64", integers);
  EnterHasher<Xxh3>("parts/integers/xxh3", integers);
  EnterMixers(integers, std::make_index_sequence<std::size(internal::kMixers)>());
  for (const auto& [name, keys] : StringWorkloads()) {
    const std::string part = "parts" + name.substr(name.find('/'));
    EnterHasher<Xxh64>(part + "xxh64", keys);
    EnterHasher<Xxh3>(part + "xxh3", keys);
  }
  constexpr uint64_t kPrime = 1'000'003;
  EnterIndices<internal::WormProbes>("worm", kPrime, integers);
  EnterIndices<simulation::DoubleFastrange>("double-fastrange", kPrime, integers);
  EnterIndices<simulation::DoubleMask>("double-mask", 1 << 20, integers);
  EnterIndices<simulation::DoubleModulo>("double-modulo", kPrime, integers);
  EnterIndices<simulation::EnhancedDouble>("enhanced-double", 1 << 20, integers);
  EnterIndices<simulation::Independent>("independent", kPrime, integers);
  for (const FilterKind kind : FilterKinds()) EnterSizing(kind);
  return true;
}();

}  // namespace
}  // namespace wormhash::bench
