// Inserts a large batch into a very large standard Bloom filter. In such a filter, a random access
// spends more time on address translation (TLB misses) than on fetching the cache line. So the
// filter is divided into address ranges, each with a queue of bits to set, and all the bits in one
// queue are set together.

// This include guard toggles, because Highway includes the file once for each instruction set.
#if defined(WORMHASH_KINDS_STANDARD_SORTED_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORMHASH_KINDS_STANDARD_SORTED_INL_H_
#undef WORMHASH_KINDS_STANDARD_SORTED_INL_H_
#else
#define WORMHASH_KINDS_STANDARD_SORTED_INL_H_
#endif

#include <algorithm>
#include <utility>

#include "absl/numeric/bits.h"
#include "hwy/highway.h"
#include "wormhash/internal/layouts/standard.h"
#include "wormhash/kernels/prefetched.h"
#include "wormhash/kinds/standard/standard.h"
#include "wormhash/system/memory.h"

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

inline constexpr size_t kRanges = 256;
// The queues lie side by side in memory. If their length were a power of two, they would all
// compete for the same cache sets.
inline constexpr size_t kQueueLength = 1032;

HWY_INLINE bool SortingPays(const Geometry& filter, size_t keys) {
  return filter.range >= kSortFromBits && keys >= kSortFromKeys;
}

HWY_INLINE int RangeShift(const Geometry& filter) {
  return static_cast<int>(absl::bit_width((filter.range - 1) / kRanges));
}

// Inserts `total` keys, grouping the writes by address range, and returns true. If the 2 MB of
// queues for the grouping cannot be allocated, it inserts nothing and returns false.
template <typename Probes>
HWY_NOINLINE bool InsertByAddress(const Geometry filter, const HashStream& hashes, size_t total) {
  constexpr size_t kKeys = 64;
  const auto memory = AllocateWords(kRanges * kQueueLength);
  if (!memory.ok()) return false;
  uint64_t* queues = memory->get();
  uint32_t lengths[kRanges] = {};
  const auto drain = [&](size_t range) HWY_ATTR {
    SetBitsPrefetched(filter.words, queues + range * kQueueLength,
                      std::exchange(lengths[range], 0));
  };
  const int shift = RangeShift(filter);
  uint64_t group[kKeys];
  for (size_t first = 0; first < total; first += kKeys) {
    const size_t count = std::min(kKeys, total - first);
    hashes.Read(first, count, group);
    for (size_t key = 0; key < count; ++key) {
      Probes probes = Probes::Start(group[key], filter.range);
      for (int i = 0; i < filter.probes; ++i) {
        const uint64_t bit = probes.Next(filter.range);
        const size_t range = bit >> shift;
        queues[range * kQueueLength + lengths[range]] = bit;
        if (++lengths[range] == kQueueLength) drain(range);
      }
    }
  }
  for (size_t range = 0; range < kRanges; ++range) drain(range);
  return true;
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // WORMHASH_KINDS_STANDARD_SORTED_INL_H_
