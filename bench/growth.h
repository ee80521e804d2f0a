// Helpers for the benchmarks of the growing, counting and expiring filters. Every set under test
// gets the same precomputed hashes, in the same batches.

#ifndef WORMHASH_BENCH_GROWTH_H_
#define WORMHASH_BENCH_GROWTH_H_

#include <malloc.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <memory>
#include <string>
#include <vector>

#include "wormhash/bench/harness.h"
#include "wormhash/support/random.h"

namespace wormhash::bench {

inline constexpr double kGrowthRate = 1e-6;
inline constexpr size_t kBatch = 1000;
using Batch = absl::Span<const uint64_t>;

// An identity hash function for Abseil's tables, whose keys here are already hashes.
struct ReadyHash {
  size_t operator()(uint64_t hash) const { return hash; }
};

// Sets each answer to call(hash). Our filters' batch calls prefetch, so for a fair comparison this
// loop prefetches from the Abseil `table`.
template <typename Table, typename Call>
void ForEachInTable(const Table& table, Batch hashes, bool* answers, Call call) {
  constexpr size_t kAhead = 16;
  for (size_t i = 0; i < hashes.size(); ++i) {
    if (i + kAhead < hashes.size()) table.prefetch(hashes.data()[i + kAhead]);
    answers[i] = call(hashes.data()[i]);
  }
}

// Calls use(hashes, answers) on `count` hashes, `batch` at a time. The hashes come from one fixed
// pseudo-random stream, beginning at index `start`.
template <typename Use>
void InBatches(uint64_t start, uint64_t count, size_t batch, Use use) {
  uint64_t hashes[kBatch];
  bool answers[kBatch];
  for (uint64_t first = start; first < start + count; first += batch) {
    for (size_t i = 0; i < batch; ++i) hashes[i] = support::RandomWord(1, first + i);
    use(Batch(hashes, batch), answers);
    benchmark::DoNotOptimize(answers);
  }
}

// Registers a benchmark that queries `set`, which must hold the first `keys` hashes of
// InBatches()'s stream. Half of the queried hashes are in the set.
template <typename Set>
void RegisterQueries(const std::string& prefix, uint64_t keys, const Lazy<Set>& set) {
  const Lazy<std::vector<uint64_t>> half_present([=] {
    auto hashes = std::make_shared<std::vector<uint64_t>>(1000 * kBatch);
    uint64_t i = 0;
    for (uint64_t& hash : *hashes)
      hash = support::RandomWord(1, support::RandomWord(2, i++) % (2 * keys));
    return hashes;
  });
  Register(prefix + "query_batch", [=] {
    bool answers[kBatch];
    for (size_t first = 0; first < half_present->size(); first += kBatch) {
      set->Query({half_present->data() + first, kBatch}, answers);
      benchmark::DoNotOptimize(answers);
    }
    return half_present->size();
  });
}

inline double StatusKilobytes(const std::string& name) {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word && word != name;) continue;
  status >> kilobytes;
  return kilobytes;
}

// Registers a benchmark that inserts `count` keys, `at_once` in each call. It reports the time of
// the slowest call, and the peak resident memory as bits per key for `keys` keys.
template <typename Set>
void RegisterGrowth(const std::string& prefix, uint64_t count, uint64_t keys, size_t at_once,
                    void (Set::*insert)(Batch, bool*)) {
  const auto measure = [=](benchmark::State& state) {
    using Clock = std::chrono::steady_clock;
    // Returns freed memory to the system, so that it cannot be reused without being measured.
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";
    const double before = StatusKilobytes("VmRSS:");
    Clock::duration longest{};
    while (state.KeepRunning()) {
      Set set;
      Clock::time_point last = Clock::now();
      InBatches(0, count, at_once, [&](Batch hashes, bool* answers) {
        (set.*insert)(hashes, answers);
        const Clock::time_point earlier = std::exchange(last, Clock::now());
        longest = std::max(longest, last - earlier);
      });
    }
    state.counters["longest_insert_ms"] =
        std::chrono::duration<double, std::milli>(longest).count();
    state.counters["peak_bits_a_key"] =
        8192 * (StatusKilobytes("VmHWM:") - before) / static_cast<double>(keys);
  };
  benchmark::RegisterBenchmark((prefix + "grow").c_str(), measure)->Iterations(1)->Repetitions(1);
}

}  // namespace wormhash::bench

#endif  // WORMHASH_BENCH_GROWTH_H_
