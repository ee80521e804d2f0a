// Benchmarks the counting and the expiring filter against the growing filter, an exact hash map,
// and the usual way to expire keys, which is a rotating pair of Bloom filters.

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "wormhash/bench/growth.h"
#include "wormhash/wormhash.h"

namespace wormhash::bench {
namespace {

constexpr uint64_t kWindowKeys = 10'000'000;

template <FilterKind Kind>
class Ours {
 public:
  void Insert(Batch hashes, bool* /*answers*/) { filter_.InsertHashBatch(hashes).IgnoreError(); }
  void InsertIfNew(Batch hashes, bool* are_new) {
    filter_.InsertColumnIfNew(KeyColumn::OfHashes(hashes), Answers::Bools({are_new, hashes.size()}))
        .IgnoreError();
  }
  void Query(Batch hashes, bool* answers) {
    filter_.MayContainHashBatch(hashes, {answers, hashes.size()}).IgnoreError();
  }
  AnyFilter& filter() { return filter_; }

 private:
  AnyFilter filter_ =
      AnyFilter::ForRate(kGrowthRate,
                         {Kind, {}, {}, kDefaultCeiling, {kWindowKeys, Window::kInserts}})
          .value();
};
using OurCounts = Ours<FilterKind::kCounting>;

// An exact hash map, as a baseline. Each key's 32-bit value stands for a count or a timestamp.
class HashMap {
 public:
  void Insert(Batch hashes, bool* answers) {
    ForEachInTable(map_, hashes, answers, [&](uint64_t hash) { return ++map_[hash] == 1; });
  }
  void Query(Batch hashes, bool* answers) {
    ForEachInTable(map_, hashes, answers, [&](uint64_t hash) { return map_.contains(hash); });
  }

 private:
  absl::flat_hash_map<uint64_t, uint32_t, ReadyHash> map_;
};

// Expires keys by rotating two Bloom filters, each sized for one time window's keys at half the
// target false-positive rate. When the newer filter is full, the older is cleared and they swap.
class RotatingPair {
 public:
  // Clear() touches the older filter's pages, so that they count as resident memory from the start.
  RotatingPair() { older_.Clear(); }

  void Insert(Batch hashes, bool* /*answers*/) {
    MakeRoom(hashes.size());
    newer_.InsertHashBatch(hashes);
  }
  void InsertIfNew(Batch hashes, bool* are_new) {
    MakeRoom(hashes.size());
    bool are_old[kBatch];
    older_.MayContainHashBatch(hashes, {are_old, hashes.size()}).IgnoreError();
    uint32_t unseen[kBatch];
    size_t count = 0;
    for (uint32_t i = 0; i < hashes.size(); ++i) {
      unseen[count] = i;
      count += are_old[i] ? 0U : 1U;
    }
    const KeyColumn all = KeyColumn::OfHashes(hashes);
    newer_
        .InsertColumnIfNew(count == hashes.size() ? all : all.WithSelection({unseen, count}),
                           Answers::Bools({are_new, hashes.size()}))
        .IgnoreError();
  }
  void Query(Batch hashes, bool* answers) {
    bool are_old[kBatch];
    older_.MayContainHashBatch(hashes, {are_old, hashes.size()}).IgnoreError();
    newer_.MayContainHashBatch(hashes, {answers, hashes.size()}).IgnoreError();
    std::transform(answers, answers + hashes.size(), are_old, answers, std::bit_or<>());
  }

 private:
  void MakeRoom(size_t keys) {
    if (room_ < keys) {
      std::swap(older_, newer_);
      newer_.Clear();
      room_ = kWindowKeys;
    }
    room_ -= keys;
  }

  using Sectorized = SectorizedBloomFilter<>;
  Sectorized older_ = Sectorized::ForCapacity(kWindowKeys, kGrowthRate / 2).value();
  Sectorized newer_ = Sectorized::ForCapacity(kWindowKeys, kGrowthRate / 2).value();
  uint64_t room_ = kWindowKeys;
};

template <typename Set>
std::shared_ptr<Set> Filled(uint64_t keys) {
  auto set = std::make_shared<Set>();
  InBatches(0, keys, kBatch, [&](Batch hashes, bool* answers) { set->Insert(hashes, answers); });
  return set;
}

// Registers benchmarks that fill an empty set with kWindowKeys keys, and that query the full set.
template <typename Set>
void EnterFilling(const std::string& name) {
  const std::string prefix = "forgetting/10M-keys/" + name + "/";
  Register(prefix + "insert_batch", [] {
    Filled<Set>(kWindowKeys);
    return kWindowKeys;
  });
  RegisterQueries(prefix, kWindowKeys, Lazy<Set>([] { return Filled<Set>(kWindowKeys); }));
  RegisterGrowth(prefix, kWindowKeys, kWindowKeys, 1, &Set::Insert);
}

// Registers benchmarks on an endless stream of new keys. Each pass inserts one more window's worth
// of keys, so its time includes the full cost of expiring the old ones.
template <typename Set>
void EnterStream(const std::string& name) {
  const std::string prefix = "forgetting/stream/" + name + "/";
  const Lazy<Set> set([] { return Filled<Set>(2 * kWindowKeys); });
  Register(prefix + "insert_if_new", [set, next = std::make_shared<uint64_t>(2 * kWindowKeys)] {
    InBatches(std::exchange(*next, *next + kWindowKeys), kWindowKeys, kBatch,
              [&](Batch hashes, bool* are_new) { set->InsertIfNew(hashes, are_new); });
    return kWindowKeys;
  });
  RegisterGrowth(prefix, 3 * kWindowKeys, kWindowKeys, 1, &Set::Insert);
}

void EnterCounts() {
  const Lazy<OurCounts> counts([] { return Filled<OurCounts>(kWindowKeys); });
  const std::string prefix = "forgetting/10M-keys/counting/";
  Register(prefix + "insert_batch_one_key", [counts] {
    const std::vector<uint64_t> hashes(kBatch, 1);
    for (size_t i = 0; i < 1000; ++i) counts->Insert(hashes, nullptr);
    return 1000 * kBatch;
  });
  Register(prefix + "erase_and_insert_batch", [counts] {
    InBatches(0, 1000 * kBatch, kBatch, [&](Batch hashes, bool* /*answers*/) {
      counts->filter().EraseColumn(KeyColumn::OfHashes(hashes)).IgnoreError();
    });
    InBatches(0, 1000 * kBatch, kBatch,
              [&](Batch hashes, bool* none) { counts->Insert(hashes, none); });
    return 1000 * kBatch;
  });
  const auto erase_most = [](benchmark::State& state) {
    malloc_trim(0);
    const double before = StatusKilobytes("VmRSS:");
    while (state.KeepRunning()) {
      const std::shared_ptr<OurCounts> set = Filled<OurCounts>(kWindowKeys);
      InBatches(0, kWindowKeys / 10 * 9, kBatch, [&](Batch hashes, bool* /*answers*/) {
        set->filter().EraseColumn(KeyColumn::OfHashes(hashes)).IgnoreError();
      });
      state.counters["left_bits_a_key"] =
          8192 * (StatusKilobytes("VmRSS:") - before) / static_cast<double>(kWindowKeys);
    }
  };
  benchmark::RegisterBenchmark((prefix + "erase_nine_tenths").c_str(), erase_most)->Iterations(1);
}

[[maybe_unused]] const bool kEntered = [] {
  EnterFilling<Ours<FilterKind::kGrowing>>("growing");
  EnterFilling<OurCounts>("counting");
  EnterFilling<Ours<FilterKind::kExpiring>>("expiring");
  EnterFilling<HashMap>("hash-map");
  EnterFilling<RotatingPair>("rotating-pair");
  EnterCounts();
  EnterStream<Ours<FilterKind::kExpiring>>("expiring");
  EnterStream<RotatingPair>("rotating-pair");
  return true;
}();

}  // namespace
}  // namespace wormhash::bench
