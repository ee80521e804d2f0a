// Helpers that all the benchmarks share. A benchmark is named SUITE/WORKLOAD/FILTER/OPERATION, and
// reports keys per second. scripts/bench turns those figures into ratios.

#ifndef WORMHASH_BENCH_HARNESS_H_
#define WORMHASH_BENCH_HARNESS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "benchmark/benchmark.h"
#include "wormhash/bench/loops.h"

namespace wormhash::bench {

// Holds a value that is built on first use, so that benchmarks that are not run cost no setup time.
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

// Register() adds a benchmark. `pass` does the work once and returns the number of keys that it
// processed. It is called at least once as a warm-up before timing starts. `counters` may be empty.
//
// The benchmarks of one workload take turns, for as many rounds as --rounds says. If the machine's
// speed changes during a run, the benchmarks being compared are therefore all affected.
using Counters = std::function<benchmark::UserCounters()>;
void Register(const std::string& name, std::function<size_t()> pass, Counters counters = {});

// Like Register(), for a pass that changes its filter. `prepare` runs before every pass, and is not
// timed. Each round times one pass, which should therefore take at least 20 microseconds.
void RegisterPrepared(const std::string& name, std::function<void()> prepare,
                      std::function<size_t()> pass);

// The values of the program's own flags.
struct Flags {
  static constexpr size_t kLongest = 1 << 15;

  int rounds = 1;
  std::vector<size_t> lengths = {1, 2, 8, 32, 1024};  // The batch lengths of the suite `calls`.
};

// Calls `enter` once the flags have been read, so that it can register benchmarks that depend on
// them. Returns true, so that a static variable's initialiser can call it.
bool WhenFlagsAreRead(std::function<void(const Flags&)> enter);

// Runs work(0) on this thread and work(1) on another.
void OnTwoThreads(const std::function<void(size_t)>& work);

}  // namespace wormhash::bench

#endif  // WORMHASH_BENCH_HARNESS_H_
