// Batch insert and query for Bloom filters in which a probe may select any bit. The template
// parameter `Probes` generates a key's bit positions, as in ScatteredLayout.

// This include guard toggles, because Highway includes the file once for each instruction set.
#if defined(WORMHASH_KINDS_STANDARD_SCATTERED_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORMHASH_KINDS_STANDARD_SCATTERED_INL_H_
#undef WORMHASH_KINDS_STANDARD_SCATTERED_INL_H_
#else
#define WORMHASH_KINDS_STANDARD_SCATTERED_INL_H_
#endif

#include <algorithm>

#include "hwy/highway.h"
#include "wormhash/hashing/hash_stream.h"
#include "wormhash/internal/layouts/standard.h"
#include "wormhash/kernels/batch.h"
#include "wormhash/kinds/standard/queries-inl.h"
#include "wormhash/kinds/standard/sorted-inl.h"
#include "wormhash/kinds/standard/standard.h"
#include "wormhash/rates/search.h"

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

// Inserts the keys in order. In a large filter, each bit is prefetched as soon as its position is
// computed. The position then waits in a ring buffer, and the bit is set kDelay probes later.
template <typename Probes>
HWY_NOINLINE void InsertInOrder(const Geometry filter, const HashStream& hashes, size_t total) {
  constexpr size_t kKeys = 64;
  constexpr size_t kDelay = 128;
  uint64_t group[kKeys];
  uint64_t waiting[kDelay];
  size_t probes_seen = 0;
  const bool prefetches = filter.range >= kPrefetchFromBits;
  for (size_t first = 0; first < total; first += kKeys) {
    const size_t count = std::min(kKeys, total - first);
    hashes.Read(first, count, group);
    if (!prefetches) {
      for (size_t key = 0; key < count; ++key) ScatteredLayout<Probes>::Insert(filter, group[key]);
      continue;
    }
    for (size_t key = 0; key < count; ++key) {
      Probes probes = Probes::Start(group[key], filter.range);
      for (int i = 0; i < filter.probes; ++i) {
        const uint64_t bit = probes.Next(filter.range);
        __builtin_prefetch(filter.words + bit / 64);
        uint64_t& place = waiting[probes_seen % kDelay];
        if (probes_seen++ >= kDelay) SetBit(filter.words, place);
        place = bit;
      }
    }
  }
  for (size_t i = 0; i < std::min(kDelay, probes_seen); ++i) SetBit(filter.words, waiting[i]);
}

// Inserts the keys in order, and says which were new. In a large filter, a key's bits are computed
// and prefetched a few keys ahead, and wait in a ring buffer.
template <typename Probes>
HWY_NOINLINE void InsertEachIfNew(const Geometry filter, const HashStream& hashes, size_t total,
                                  bool* are_new) {
  constexpr size_t kKeys = 64;
  constexpr size_t kAhead = 16;
  const auto probes = static_cast<size_t>(filter.probes);
  uint64_t room[kKeys];
  uint64_t waiting[kAhead * rates::kMaxProbes];
  const auto finish = [&](size_t key) WORMHASH_INLINE_LAMBDA {
    const uint64_t* const bits = waiting + key % kAhead * probes;
    uint64_t missing = 0;
    for (size_t i = 0; i < probes; ++i) missing |= SetBitIfClear(filter.words, bits[i]);
    are_new[key] = missing != 0;
  };
  for (size_t first = 0; first < total; first += kKeys) {
    const size_t count = std::min(kKeys, total - first);
    const HashArray group = hashes.View(first, count, room);
    if (filter.range < kPrefetchFromBits) {
      for (size_t i = 0; i < count; ++i)
        are_new[first + i] = ScatteredLayout<Probes>::InsertIfNew(filter, group[i]);
      continue;
    }
    for (size_t key = first; key < first + count; ++key) {
      if (key >= kAhead) finish(key - kAhead);
      uint64_t* const bits = waiting + key % kAhead * probes;
      Probes next = Probes::Start(group[key - first], filter.range);
      for (size_t i = 0; i < probes; ++i) {
        bits[i] = next.Next(filter.range);
        __builtin_prefetch(filter.words + bits[i] / 64);
      }
    }
  }
  if (filter.range < kPrefetchFromBits) return;
  for (size_t key = total - std::min(total, kAhead); key < total; ++key) finish(key);
}

// RunScattered<Op, Probes> is a BatchKernel.
template <Operation Op, typename Probes>
void RunScattered(const Geometry& filter, const HashStream& hashes, size_t count, bool* answers) {
  if constexpr (Op == Operation::kQuery) {
    if (filter.range < kUncachedFromBits)
      return QueryInTwoPasses<Probes>(filter, hashes, count, answers);
    QueryInRounds<Probes>(filter, hashes, count, answers);
  } else if constexpr (Op == Operation::kInsertIfNew) {
    InsertEachIfNew<Probes>(filter, hashes, count, answers);
  } else if (!SortingPays(filter, count) || !InsertByAddress<Probes>(filter, hashes, count)) {
    InsertInOrder<Probes>(filter, hashes, count);
  }
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // WORMHASH_KINDS_STANDARD_SCATTERED_INL_H_
