// Baseline Bloom filters that choose their bits by double or independent hashing instead of worm
// hashing. Everything else is shared with the library's filters: the memory allocation, the
// hashers, and the loops over keys.

#ifndef WORMHASH_BENCH_BASELINES_H_
#define WORMHASH_BENCH_BASELINES_H_

#include <cstdint>
#include <memory>
#include <utility>

#include "wormhash/base/status.h"
#include "wormhash/bloom_simulation_tests/rival_probes.h"
#include "wormhash/hashing/hash_stream.h"
#include "wormhash/system/memory.h"
#include "wormhash/wormhash.h"

namespace wormhash::bench {

enum class Rival { kFastrange, kMask, kModulo, kEnhanced, kIndependent, kBlockedDouble };

// Returns a stream of the hashes of `keys`, which must outlive the stream.
inline internal::HashStream StreamOf(const AnyHasher& hasher, const KeyColumn& keys) {
  return {internal::Access::ArrayOf(keys), internal::Access::HasherSpecOf(hasher)};
}

// A blocked Bloom filter layout that picks a key's bits within a 512-bit block by double hashing.
struct BlockedDouble {
  WORMHASH_INLINE static uint64_t* Block(const internal::Geometry& filter, uint64_t hash) {
    return filter.words + simulation::BlockStart(hash, filter.range) / 64;
  }
  template <typename Visit>
  WORMHASH_INLINE static void ForEachProbe(internal::Geometry filter, uint64_t hash, Visit visit) {
    uint64_t* block = Block(filter, hash);
    auto probes = simulation::DoubleMask::Start(hash, 512);
    for (int i = 0; i < filter.probes; ++i) visit(block, probes.Next(512));
  }
  WORMHASH_INLINE static bool IsUsual(const internal::Geometry& /*filter*/) { return true; }
  WORMHASH_INLINE static void Prefetch(const internal::Geometry& filter, uint64_t hash) {
    __builtin_prefetch(Block(filter, hash));
  }
  WORMHASH_INLINE static void Insert(const internal::Geometry& filter, uint64_t hash) {
    internal::PlainInsert<BlockedDouble>(filter, hash);
  }
  WORMHASH_INLINE static bool Contains(const internal::Geometry& filter, uint64_t hash) {
    return internal::PlainContains<BlockedDouble>(filter, hash);
  }
};

// Queries the hashes and writes the results to `answers`, or inserts them if `answers` is null.
void RunRivalBatch(Rival rival, const internal::Geometry& filter,
                   const internal::HashStream& hashes, bool* answers);

template <typename Layout, typename Hasher>
class Baseline {
 public:
  static absl::StatusOr<Baseline> Create(Rival rival, uint64_t bits, int probes) {
    WORMHASH_ASSIGN_OR_RETURN(auto words, internal::AllocateWords((bits + 63) / 64));
    return Baseline(rival, std::move(words), rival == Rival::kBlockedDouble ? bits / 512 : bits,
                    probes);
  }

  template <typename Key>
  WORMHASH_INLINE void Insert(const Key& key) {
    Layout::Insert(geometry_, hasher_(key));
  }
  template <typename Key>
  WORMHASH_INLINE bool MayContain(const Key& key) const {
    return Layout::Contains(geometry_, hasher_(key));
  }
  template <typename Keys>
  void InsertBatch(const Keys& keys) {
    RunRivalBatch(rival_, geometry_, StreamOf(hasher_, KeyColumn::Of(keys)), nullptr);
  }
  template <typename Keys>
  void MayContainBatch(const Keys& keys, absl::Span<bool> answers) const {
    RunRivalBatch(rival_, geometry_, StreamOf(hasher_, KeyColumn::Of(keys)), answers.data());
  }

  uint64_t bit_count() const {
    return geometry_.range * (rival_ == Rival::kBlockedDouble ? 512 : 1);
  }

 private:
  Baseline(Rival rival, std::shared_ptr<uint64_t> words, uint64_t range, int probes)
      : rival_(rival), words_(std::move(words)), geometry_{words_.get(), range, probes, 0} {}

  Rival rival_;
  std::shared_ptr<uint64_t> words_;
  internal::Geometry geometry_;
  Hasher hasher_;
};

using FastrangeLayout = internal::ScatteredLayout<simulation::DoubleFastrange>;

// A layout whose query is the usual textbook loop, which branches on every bit that it tests.
struct TextbookLayout : FastrangeLayout {
  WORMHASH_INLINE static bool Contains(const internal::Geometry& filter, uint64_t hash) {
    auto probes = simulation::DoubleFastrange::Start(hash, filter.range);
    for (int i = 0; i < filter.probes; ++i) {
      if ((internal::ShiftedToBit(filter.words, probes.Next(filter.range)) & 1) == 0) return false;
    }
    return true;
  }
};

}  // namespace wormhash::bench

#endif  // WORMHASH_BENCH_BASELINES_H_
