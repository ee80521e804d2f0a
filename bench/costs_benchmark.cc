// Benchmarks two cases whose cost could grow faster than the number of keys: a counting filter
// whose counts are all large, and adversarial hashes that all fall in one page (bucket) of a
// filter. Also measures the overhead of SpellingWatch, which detects keys of the wrong type.

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "wormhash/bench/growth.h"
#include "wormhash/internal/arithmetic.h"
#include "wormhash/wormhash.h"

namespace wormhash::bench {
namespace {

using Counting = CountingFilter<>;
// The smallest "large" count. A counting filter stores counts above 3 in a separate table.
constexpr int kLargeCount = 4;

template <typename Filter>
void EnterCounts(const std::string& prefix, uint64_t keys, const Lazy<Filter>& filter) {
  Register(prefix + "count_batch", [=] {
    uint64_t counts[kBatch];
    InBatches(0, keys, kBatch, [&](Batch hashes, bool* /*answers*/) {
      filter->CountColumn(KeyColumn::OfHashes(hashes), absl::MakeSpan(counts)).IgnoreError();
      benchmark::DoNotOptimize(counts);
    });
    return keys;
  });
  Register(prefix + "count", [=] {
    InBatches(0, keys / 5, kBatch, [&](Batch hashes, bool* /*answers*/) {
      OneByOne(hashes, [&](uint64_t hash) { return filter->CountHash(hash); });
    });
    return keys / 5;
  });
}

// Compares two ways to look up a large count: a memory-mapped view searches the file's sorted list,
// and a loaded filter uses a hash table.
void EnterLoadedAndMapped() {
  constexpr uint64_t kKeys = 5'000'000;
  const Lazy<Counting> loaded([] {
    Counting filter = Counting::ForRate(kGrowthRate).value();
    for (int i = 0; i < kLargeCount; ++i) {
      InBatches(0, kKeys, kBatch, [&](Batch hashes, bool* /*answers*/) {
        filter.InsertHashBatch(hashes).IgnoreError();
      });
    }
    return std::make_shared<Counting>(Counting::FromBytes(filter.ToBytes().value()).value());
  });
  const Lazy<FilterView<Counting>> mapped([loaded] {
    const std::filesystem::path path =
        std::filesystem::temp_directory_path() / ("wormhash-bench-" + std::to_string(getpid()));
    loaded->Save(path).IgnoreError();
    auto view = std::make_shared<FilterView<Counting>>(FilterView<Counting>::Map(path).value());
    std::filesystem::remove(path);
    return view;
  });
  EnterCounts("costs/5M-large-counts/loaded/", kKeys, loaded);
  EnterCounts("costs/5M-large-counts/mapped/", kKeys, mapped);
}

// Calls change(hash) kLargeCount times for each key. Returns the slowest call's milliseconds.
template <typename Change>
double LongestChange(uint64_t keys, Change change) {
  using Clock = std::chrono::steady_clock;
  Clock::duration longest{};
  Clock::time_point last = Clock::now();
  for (uint64_t i = 0; i < kLargeCount * keys; ++i) {
    change(support::RandomWord(1, i % keys));
    const Clock::time_point earlier = std::exchange(last, Clock::now());
    longest = std::max(longest, last - earlier);
  }
  return std::chrono::duration<double, std::milli>(longest).count();
}

void EnterPauses(const std::string& workload, uint64_t keys) {
  const auto measure = [=](benchmark::State& state) {
    while (state.KeepRunning()) {
      Counting filter = Counting::ForRate(kGrowthRate).value();
      state.counters["longest_insert_ms"] =
          LongestChange(keys, [&](uint64_t hash) { filter.InsertHash(hash).IgnoreError(); });
      state.counters["longest_erase_ms"] =
          LongestChange(keys, [&](uint64_t hash) { filter.EraseHash(hash).IgnoreError(); });
    }
  };
  benchmark::RegisterBenchmark(("costs/" + workload + "/counting/fill_and_empty").c_str(), measure)
      ->Iterations(1)
      ->Repetitions(1);
}

// Calls use(batch, answers) on adversarial hashes that all fall in one page (bucket) of a filter.
// The filter derives a code from each hash, and these hashes' codes share their top 20 bits.
template <typename Use>
void InCrowdedBatches(uint64_t keys, Use use) {
  // The filter's code is the hash times this constant (see docs/file-format.md). To get the hash
  // for a chosen code, we multiply that code by the constant's inverse.
  const uint64_t inverse = internal::Inverse(0x9e3779b97f4a7c15);
  uint64_t crowded[kBatch];
  InBatches(0, keys, kBatch, [&](Batch hashes, bool* answers) {
    for (size_t i = 0; i < kBatch; ++i) crowded[i] = (hashes[i] >> 20) * inverse;
    use(Batch(crowded, kBatch), answers);
  });
}

// Registers the benchmarks on adversarial hashes. Their time per key should barely grow with
// `keys`, since the total cost should be O(n log n).
void EnterCrowds(const std::string& workload, uint64_t keys) {
  const auto filled = [keys](FilterKind kind, uint64_t window) {
    auto filter = std::make_shared<AnyFilter>(
        AnyFilter::ForRate(1e-8, {kind, {}, {}, kDefaultCeiling, {window, Window::kInserts}})
            .value());
    InCrowdedBatches(keys, [&](Batch hashes, bool* /*answers*/) {
      filter->InsertHashBatch(hashes).IgnoreError();
    });
    return filter;
  };
  const std::string prefix = "costs/" + workload + "/";
  const Lazy<AnyFilter> counts([=] { return filled(FilterKind::kCounting, keys); });
  Register(prefix + "counting/insert_batch", [=] {
    filled(FilterKind::kCounting, keys);
    return keys;
  });
  Register(prefix + "counting/query_batch", [=] {
    InCrowdedBatches(keys, [&](Batch hashes, bool* answers) {
      counts->MayContainHashBatch(hashes, {answers, hashes.size()}).IgnoreError();
    });
    return keys;
  });
  Register(prefix + "counting/copy_and_erase_batch", [=] {
    AnyFilter copy = *counts;
    InCrowdedBatches(keys, [&](Batch hashes, bool* /*answers*/) {
      copy.EraseColumn(KeyColumn::OfHashes(hashes)).IgnoreError();
    });
    return keys;
  });
  Register(prefix + "expiring/insert_and_expire_batch", [=] {
    filled(FilterKind::kExpiring, keys / 4);
    return keys;
  });
}

// Times queries with and without a SpellingWatch. A new watch samples keys more often than an old
// one. To include that cost, each pass makes a new watch, as a client does for each column.
void EnterSpellings() {
  constexpr uint64_t kKeys = 4'000'000;
  const Lazy<AnyFilter> filter([] {
    auto made = std::make_shared<AnyFilter>(AnyFilter::ForCapacity(100'000, 0.01).value());
    InBatches(0, 100'000, kBatch,
              [&](Batch keys, bool* /*answers*/) { made->InsertBatch(keys).IgnoreError(); });
    return made;
  });
  for (const bool watches : {false, true}) {
    Register(
        std::string("costs/4M-absent-integers/") + (watches ? "watched" : "plain") +
            "/query_column",
        [=] {
          SpellingWatch watch(*filter);
          InBatches(kKeys, kKeys, kBatch, [&](Batch keys, bool* answers) {
            const KeyColumn column = KeyColumn::Of(keys);
            if (watches && watch.Count(column)) benchmark::DoNotOptimize(watch.Check(column));
            filter->MayContainColumn(column, Answers::Bools({answers, keys.size()})).IgnoreError();
          });
          return kKeys;
        });
  }
}

[[maybe_unused]] const bool kEntered = [] {
  EnterSpellings();
  EnterLoadedAndMapped();
  EnterPauses("10M-large-counts", 10'000'000);
  EnterPauses("40M-large-counts", 40'000'000);
  EnterCrowds("200K-crowded", 200'000);
  EnterCrowds("2M-crowded", 2'000'000);
  return true;
}();

}  // namespace
}  // namespace wormhash::bench
