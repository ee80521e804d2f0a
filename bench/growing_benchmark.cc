// The growing filter against the usual cure for an unknown number of keys, a chain of
// ever larger Bloom filters, and against an exact hash set. All get ready hashes in
// the same batches.

#include <algorithm>
#include <chrono>
#include <fstream>
#include <memory>
#include <numeric>
#include <type_traits>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "bench/harness.h"
#include "support/random.h"
#include "wormhash/wormhash.h"

namespace wormhash::bench {
namespace {

constexpr double kRate = 1e-6;
constexpr size_t kBatch = 1000;
using Batch = absl::Span<const uint64_t>;

class Growing {
 public:
  void InsertIfNew(Batch hashes, bool* are_new) {
    filter_.InsertColumnIfNew(KeyColumn::OfHashes(hashes), Answers::Bools({are_new, hashes.size()}))
        .IgnoreError();
  }
  void Query(Batch hashes, bool* answers) {
    filter_.MayContainHashBatch(hashes, {answers, hashes.size()}).IgnoreError();
  }

 private:
  GrowingFilter<> filter_ = GrowingFilter<>::ForRate(kRate).value();
};

// As the scalable Bloom filter of Almeida and others grows: each link has twice the
// capacity of the last and 0.9 of its rate, so that the rates add up to the one asked.
class Chain {
 public:
  void InsertIfNew(Batch hashes, bool* are_new) {
    if (room_ < hashes.size()) {
      capacity_ *= 2;
      rate_ *= 0.9;
      links_.push_back(BlockedBloomFilter<>::ForCapacity(capacity_, rate_).value());
      room_ = capacity_;
    }
    const KeyColumn unseen =
        KeyColumn::OfHashes(hashes).WithSelection(Unseen(hashes, links_.size() - 1));
    room_ -=
        links_.back().InsertColumnIfNew(unseen, Answers::Bools({are_new, hashes.size()})).value();
  }
  void Query(Batch hashes, bool* answers) {
    std::fill_n(answers, hashes.size(), true);
    for (const uint32_t row : Unseen(hashes, links_.size())) answers[row] = false;
  }

 private:
  // Asks the largest link first, and each of the others only for what is left.
  absl::Span<const uint32_t> Unseen(Batch hashes, size_t links) {
    size_t left = hashes.size();
    std::copy(hashes.begin(), hashes.end(), left_);
    std::iota(rows_, rows_ + left, 0);
    while (links-- > 0) {
      bool found[kBatch];
      links_[links].MayContainHashBatch({left_, left}, {found, left}).IgnoreError();
      size_t kept = std::string_view(reinterpret_cast<char*>(found), left).find('\1');
      if (kept == std::string_view::npos) continue;
      for (size_t i = kept; i < left; ++i) {
        left_[kept] = left_[i];
        rows_[kept] = rows_[i];
        kept += found[i] ? 0U : 1U;
      }
      left = kept;
    }
    return {rows_, left};
  }

  std::vector<BlockedBloomFilter<>> links_;
  uint64_t capacity_ = 512;
  uint64_t room_ = 0;
  double rate_ = kRate / 9;
  uint64_t left_[kBatch] = {};
  uint32_t rows_[kBatch] = {};
};

class HashSet {
 public:
  void InsertIfNew(Batch hashes, bool* are_new) {
    ForEach(hashes, are_new, [&](uint64_t hash) { return set_.insert(hash).second; });
  }
  void Query(Batch hashes, bool* answers) {
    ForEach(hashes, answers, [&](uint64_t hash) { return set_.contains(hash); });
  }

 private:
  struct Ready {
    size_t operator()(uint64_t hash) const { return hash; }
  };

  template <typename Call>
  void ForEach(Batch hashes, bool* answers, Call call) {
    constexpr size_t kAhead = 16;
    for (size_t i = 0; i < hashes.size(); ++i) {
      if (i + kAhead < hashes.size()) set_.prefetch(hashes.data()[i + kAhead]);
      answers[i] = call(hashes.data()[i]);
    }
  }

  absl::flat_hash_set<uint64_t, Ready> set_;
};

// Calls use(batch, answers) on the first `count` keys.
template <typename Use>
void InBatches(uint64_t count, size_t batch, Use use) {
  uint64_t hashes[kBatch];
  bool answers[kBatch];
  for (uint64_t first = 0; first < count; first += batch) {
    for (size_t i = 0; i < batch; ++i) hashes[i] = support::RandomWord(1, first + i);
    use(Batch(hashes, batch), answers);
    benchmark::DoNotOptimize(answers);
  }
}

template <typename Set>
std::shared_ptr<Set> Grown(uint64_t keys) {
  auto set = std::make_shared<Set>();
  InBatches(keys, kBatch, [&](Batch hashes, bool* are_new) { set->InsertIfNew(hashes, are_new); });
  return set;
}

double StatusKilobytes(const std::string& name) {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word && word != name;) continue;
  status >> kilobytes;
  return kilobytes;
}

// The longest pause of a call, and the peak of memory. The peak is Linux's count of resident
// memory.
template <typename Set>
void MeasureGrowth(benchmark::State& state, uint64_t keys) {
  // A chain would take many minutes key by key.
  constexpr size_t kAtOnce = std::is_same_v<Set, Chain> ? kBatch : 1;
  using Clock = std::chrono::steady_clock;
  std::ofstream("/proc/self/clear_refs") << "5";
  const double before = StatusKilobytes("VmRSS:");
  Clock::duration longest{};
  while (state.KeepRunning()) {
    Set set;
    Clock::time_point last = Clock::now();
    InBatches(keys, kAtOnce, [&](Batch hash, bool* is_new) {
      set.InsertIfNew(hash, is_new);
      const Clock::time_point earlier = std::exchange(last, Clock::now());
      longest = std::max(longest, last - earlier);
    });
  }
  state.counters["longest_insert_ms"] = std::chrono::duration<double, std::milli>(longest).count();
  state.counters["peak_bits_a_key"] =
      8192 * (StatusKilobytes("VmHWM:") - before) / static_cast<double>(keys);
}

template <typename Set>
void EnterSet(const char* name, uint64_t millions) {
  const uint64_t keys = 1'000'000 * millions;
  const std::string prefix = absl::StrCat("growth/", millions, "M-keys/", name, "/");
  const Lazy<Set> grown([=] { return Grown<Set>(keys); });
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
      grown->Query({half_present->data() + first, kBatch}, answers);
      benchmark::DoNotOptimize(answers);
    }
    return half_present->size();
  });
  benchmark::RegisterBenchmark((prefix + "insert_if_new").c_str(),
                               [=](benchmark::State& state) {
                                 UseAllowedTargets();
                                 while (state.KeepRunning()) Grown<Set>(keys);
                                 state.SetItemsProcessed(static_cast<int64_t>(keys));
                               })
      ->UseRealTime()
      ->Iterations(1);
  benchmark::RegisterBenchmark((prefix + "grow").c_str(), MeasureGrowth<Set>, keys)
      ->Iterations(1)
      ->Repetitions(1);
}

[[maybe_unused]] const bool kRegistered = [] {
  for (const uint64_t millions : {10U, 100U}) {
    EnterSet<Growing>("growing", millions);
    EnterSet<Chain>("chain", millions);
    EnterSet<HashSet>("hash-set", millions);
  }
  return true;
}();

}  // namespace
}  // namespace wormhash::bench
