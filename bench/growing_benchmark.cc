// Benchmarks the growing filter against an exact hash set, and against the usual solution for an
// unknown number of keys, which is a chain of ever larger Bloom filters. All three get the same
// precomputed hashes in the same batches.

#include <algorithm>
#include <memory>
#include <numeric>
#include <type_traits>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "wormhash/bench/growth.h"
#include "wormhash/wormhash.h"

namespace wormhash::bench {
namespace {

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
  GrowingFilter<> filter_ = GrowingFilter<>::ForRate(kGrowthRate).value();
};

// A chain of Bloom filters that grows like the scalable Bloom filter of Almeida and others. Each
// new filter has twice the capacity of the previous one and 0.9 times its false-positive rate, so
// that the rates add up to kGrowthRate.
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
  // Returns the indices of the hashes that are in none of the first `links` filters. The largest
  // filter is queried first, and a hash that is found is not looked up in the remaining filters.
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
  double rate_ = kGrowthRate / 9;
  uint64_t left_[kBatch] = {};
  uint32_t rows_[kBatch] = {};
};

class HashSet {
 public:
  void InsertIfNew(Batch hashes, bool* are_new) {
    ForEachInTable(set_, hashes, are_new, [&](uint64_t hash) { return set_.insert(hash).second; });
  }
  void Query(Batch hashes, bool* answers) {
    ForEachInTable(set_, hashes, answers, [&](uint64_t hash) { return set_.contains(hash); });
  }

 private:
  absl::flat_hash_set<uint64_t, ReadyHash> set_;
};

template <typename Set>
std::shared_ptr<Set> Grown(uint64_t keys) {
  auto set = std::make_shared<Set>();
  InBatches(0, keys, kBatch,
            [&](Batch hashes, bool* are_new) { set->InsertIfNew(hashes, are_new); });
  return set;
}

template <typename Set>
void EnterSet(const char* name, uint64_t millions) {
  const uint64_t keys = 1'000'000 * millions;
  const std::string prefix = absl::StrCat("growth/", millions, "M-keys/", name, "/");
  RegisterQueries(prefix, keys, Lazy<Set>([=] { return Grown<Set>(keys); }));
  benchmark::RegisterBenchmark((prefix + "insert_if_new").c_str(),
                               [=](benchmark::State& state) {
                                 UseAllowedLevel();
                                 while (state.KeepRunning()) Grown<Set>(keys);
                                 state.SetItemsProcessed(static_cast<int64_t>(keys));
                               })
      ->UseRealTime()
      ->Iterations(1);
  // A Chain is filled in batches, because filling it key by key would take many minutes.
  RegisterGrowth(prefix, keys, keys, std::is_same_v<Set, Chain> ? kBatch : 1, &Set::InsertIfNew);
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
