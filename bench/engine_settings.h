// Workloads that imitate a query engine's hash join. Precomputed hashes arrive 1024 at a time,
// queries write to a bitmap, and builds use one thread or two. Each filter has the size that
// Arrow's join filter chooses for its number of keys.

#ifndef WORMHASH_BENCH_ENGINE_SETTINGS_H_
#define WORMHASH_BENCH_ENGINE_SETTINGS_H_

#include <algorithm>
#include <string>
#include <vector>

#include "absl/numeric/bits.h"
#include "absl/strings/str_cat.h"
#include "wormhash/bench/harness.h"
#include "wormhash/support/random.h"

namespace wormhash::bench {

struct EngineSetting {
  static constexpr size_t kBatch = 1024;
  using Hashes = std::vector<uint64_t>;

  EngineSetting(const char* size, size_t keys)
      : size(size),
        keys(keys),
        bytes(absl::bit_ceil(keys)),
        present([=] { return Random(0, keys); }),
        // If the filter fits in cache, the list of hashes to query is kept short enough to fit too.
        // In a real engine, the hashes would be in cache because they were just computed.
        absent([=] { return Random(1, keys < 1 << 18 ? 1 << 14 : 1 << 21); }) {}

  std::string Name(const char* filter, const char* operation) const {
    return absl::StrCat("engine/", size, "/", filter, "/", operation);
  }

  // Calls use(batch) on the share of `hashes` that belongs to `thread`. Returns the number of
  // hashes that all the threads process together. If `hashes` is short, it is processed several
  // times, so that the time to start a thread is negligible.
  template <typename Use>
  static size_t InBatches(const Hashes& hashes, Use use, size_t thread = 0, size_t threads = 1) {
    const size_t repeats = (1 << 21) / hashes.size() + 1;
    const size_t end = hashes.size() * (thread + 1) / threads;
    for (size_t repeat = 0; repeat < repeats; ++repeat) {
      for (size_t first = hashes.size() * thread / threads; first < end; first += kBatch)
        use(absl::MakeConstSpan(hashes.data() + first, std::min(kBatch, end - first)));
    }
    return repeats * hashes.size();
  }

  static std::shared_ptr<Hashes> Random(uint64_t seed, size_t count) {
    auto hashes = std::make_shared<Hashes>(count);
    for (size_t i = 0; i < count; ++i) (*hashes)[i] = support::RandomWord(seed, i);
    return hashes;
  }

  // Returns a filter's measured false-positive rate as a counter. passes(hash) queries the filter.
  template <typename Passes>
  benchmark::UserCounters CountersOf(Passes passes) const {
    constexpr uint64_t kQueries = 1 << 18;
    double passed = 0;
    for (uint64_t i = 0; i < kQueries; ++i) passed += passes(support::RandomWord(1, i)) ? 1 : 0;
    return {{"fp_rate", passed / kQueries}};
  }

  const char* size;
  size_t keys;
  size_t bytes;
  Lazy<Hashes> present;
  Lazy<Hashes> absent;
};

inline const std::vector<EngineSetting>& EngineSettings() {
  static const std::vector<EngineSetting> kSettings = {{"4KB", 3000},      {"128KB", 95'000},
                                                       {"1MB", 750'000},   {"2MB", 1'500'000},
                                                       {"8MB", 6'000'000}, {"64MB", 50'000'000}};
  return kSettings;
}

}  // namespace wormhash::bench

#endif  // WORMHASH_BENCH_ENGINE_SETTINGS_H_
