// What the benchmarks share. A benchmark is named SUITE/WORKLOAD/FILTER/OPERATION,
// and reports keys a second; scripts/bench turns that into ratios.

#ifndef WORMHASH_BENCH_HARNESS_H_
#define WORMHASH_BENCH_HARNESS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "benchmark/benchmark.h"

namespace wormhash::bench {

// Built on first use, so that only the selected benchmarks pay.
template <typename T>
class Lazy {
 public:
  template <typename Make>
  explicit Lazy(Make make) : shared_(std::make_shared<Shared>(Shared{std::move(make), nullptr})) {}

  T& operator*() const {
    if (shared_->value == nullptr) shared_->value = shared_->make();
    return *shared_->value;
  }
  T* operator->() const { return &**this; }

 private:
  struct Shared {
    std::function<std::shared_ptr<T>()> make;
    std::shared_ptr<T> value;
  };
  std::shared_ptr<Shared> shared_;
};

// `pass` does the work once and returns its number of keys. It runs once before
// the clock starts. `counters` may be empty.
//
// The benchmarks of one workload take turns, for as many rounds as --rounds says. So a change in
// the machine's speed falls on both sides of a ratio.
using Counters = std::function<benchmark::UserCounters()>;
void Register(const std::string& name, std::function<size_t()> pass, Counters counters = {});

// Runs work(0) on this thread and work(1) on another.
void OnTwoThreads(const std::function<void(size_t)>& work);

// Highway's mask of the kernels to use; 0 for all. A build for AVX2 alone keeps to
// the AVX2 kernels, and so stands for a processor that has no better.
int64_t AllowedTargets();
void UseAllowedTargets();

// One call for each key, with nothing to chain them and no vectorising across them.
template <typename Key, typename Call>
__attribute__((noinline)) size_t OneByOne(absl::Span<const Key> keys, Call call) {
  size_t sum = 0;
  for (const Key& key : keys) {
    sum += static_cast<size_t>(call(key));
    asm volatile("" : "+r"(sum));
  }
  return keys.size();
}

}  // namespace wormhash::bench

#endif  // WORMHASH_BENCH_HARNESS_H_
