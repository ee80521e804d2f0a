// BloomStore implements the Store interface for every kind of Bloom filter.

#ifndef WORMHASH_BLOOM_BLOOM_STORE_H_
#define WORMHASH_BLOOM_BLOOM_STORE_H_

#include <algorithm>
#include <cstdint>
#include <utility>

#include "wormhash/internal/atomic_probes.h"
#include "wormhash/kernels/batch.h"
#include "wormhash/kernels/prefetched.h"
#include "wormhash/store/store.h"

namespace wormhash::internal {

uint64_t CountSetBits(const void* words, size_t count);

// Estimates how many keys were inserted, from the number of set bits in `payload`. `usable` is the
// number of bits that keys can set, and `chance` is the probability that one key sets a given bit.
double KeysFromSetBits(const Payload& payload, uint64_t usable, double chance);

// `Probes` is the layout class, which inserts and queries single keys. `Kernels::Run<Op>` is the
// BatchKernel for each Operation.
template <typename Probes, typename Kernels>
class BloomStore : public Store {
 public:
  BloomStore(const Spec& spec, Payload payload, uint64_t range) : Store(spec, std::move(payload)) {
    geometry_ = {payload_.words, range, spec.shape.probes, 0};
    geometry_.is_large = payload_.size >= kLargeFromWords;
  }

  Routing routing() const override { return {InsertBatch}; }

  bool Contains(uint64_t hash) const override { return Probes::Contains(geometry_, hash); }
  void Prefetch(uint64_t hash) const override { Probes::Prefetch(geometry_, hash); }

  void Query(const HashStream& hashes, bool* answers, Sharing sharing) const override {
    if (sharing == Sharing::kExclusive) return Run<Operation::kQuery>(geometry_, hashes, answers);
    ForEachPrefetched<Probes>(geometry_, hashes, kPrefetchesWhenShared,
                              [&](size_t index, uint64_t hash) {
                                answers[index] = AtomicProbes<Probes>::Contains(geometry_, hash);
                                return true;
                              });
  }

  absl::Status InsertHash(uint64_t hash) override {
    Probes::Insert(geometry_, hash);
    return absl::OkStatus();
  }

  absl::StatusOr<bool> InsertHashIfNew(uint64_t hash) override {
    return Probes::InsertIfNew(geometry_, hash);
  }

  absl::Status Insert(const HashStream& hashes, Sharing sharing) override {
    if (sharing == Sharing::kExclusive) {
      InsertBatch(geometry_, hashes);
    } else {
      const Geometry filter = CopyOf(geometry_);
      ForEachPrefetched<Probes>(filter, hashes, kPrefetchesWhenShared,
                                [&](size_t /*index*/, uint64_t hash) {
                                  AtomicProbes<Probes>::Insert(filter, hash);
                                  return true;
                                });
    }
    return absl::OkStatus();
  }

  absl::Status InsertIfNew(const HashStream& hashes, bool* are_new) override {
    Run<Operation::kInsertIfNew>(geometry_, hashes, are_new);
    return absl::OkStatus();
  }

  absl::Status Clear() override {
    std::fill_n(payload_.words, payload_.size, 0);
    return absl::OkStatus();
  }

  absl::Status Unite(const Store& other, const UnionTimes& /*times*/) override {
    return Combine(other, [](uint64_t a, uint64_t b) { return a | b; });
  }

  absl::Status Intersect(const Store& other) override {
    return Combine(other, [](uint64_t a, uint64_t b) { return a & b; });
  }

  absl::StatusOr<bool> Includes(const Store& other) const override {
    for (size_t i = 0; i < payload_.size; ++i) {
      if ((LoadWord(other.payload().words + i) & ~payload_.words[i]) != 0) return false;
    }
    return true;
  }

 protected:
  static void InsertBatch(const Geometry& filter, const HashStream& hashes) {
    Run<Operation::kInsert>(filter, hashes, nullptr);
  }

 private:
  // Even a small filter is worth prefetching when its cache lines may be in another core.
  static constexpr bool kPrefetchesWhenShared = true;

  template <Operation Op>
  WORMHASH_INLINE static void Run(const Geometry& filter, const HashStream& hashes, bool* answers) {
    RunBatch<Op, Probes, Kernels::template Run<Op>>(filter, hashes, answers);
  }

  template <typename Combined>
  absl::Status Combine(const Store& other, Combined combined) {
    uint64_t* words = payload_.words;
    const uint64_t* others = other.payload().words;
    for (size_t i = 0, size = payload_.size; i < size; ++i)
      words[i] = combined(words[i], LoadWord(others + i));
    return absl::OkStatus();
  }
};

}  // namespace wormhash::internal

#endif  // WORMHASH_BLOOM_BLOOM_STORE_H_
