// Inserts a large batch into a very large standard Bloom filter. In such a filter, a random access
// spends more time on address translation (TLB misses) than on fetching the cache line. So the
// filter is divided into address ranges, each with a queue of bits to set, and all the bits in one
// queue are set together.

// This include guard toggles, because Highway includes the file once for each instruction set.
#if defined(WORMHASH_KINDS_STANDARD_REGIONS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORMHASH_KINDS_STANDARD_REGIONS_INL_H_
#undef WORMHASH_KINDS_STANDARD_REGIONS_INL_H_
#else
#define WORMHASH_KINDS_STANDARD_REGIONS_INL_H_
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

inline constexpr size_t kRegions = 256;
// The length is not a power of two, because then the tails of all the queues would compete for the
// same cache sets.
inline constexpr size_t kQueueLength = 1032;

HWY_INLINE bool SortingPays(const Geometry& filter, const HashStream& hashes) {
  return filter.range >= kSortFromBits && hashes.size() >= kSortFromKeys;
}

HWY_INLINE int RegionShift(const Geometry& filter) {
  return static_cast<int>(absl::bit_width((filter.range - 1) / kRegions));
}

// Inserts the keys by way of the queues, and returns true. Returns false without inserting anything
// if the 2 MB for the queues cannot be allocated.
template <typename Probes>
HWY_NOINLINE bool InsertByRegion(const Geometry filter, const HashStream& hashes) {
  constexpr size_t kKeys = 64;
  const auto memory = AllocateWords(kRegions * kQueueLength);
  if (!memory.ok()) return false;
  uint64_t* queues = memory->get();
  uint32_t lengths[kRegions] = {};
  const auto drain = [&](size_t region) HWY_ATTR {
    SetBitsPrefetched(filter.words, queues + region * kQueueLength,
                      std::exchange(lengths[region], 0));
  };
  const int shift = RegionShift(filter);
  uint64_t group[kKeys];
  for (size_t first = 0; first < hashes.size(); first += kKeys) {
    const size_t count = std::min(kKeys, hashes.size() - first);
    hashes.Read(first, count, group);
    for (size_t key = 0; key < count; ++key) {
      Probes probes = Probes::Start(group[key], filter.range);
      for (int i = 0; i < filter.probes; ++i) {
        const uint64_t bit = probes.Next(filter.range);
        const size_t region = bit >> shift;
        queues[region * kQueueLength + lengths[region]] = bit;
        if (++lengths[region] == kQueueLength) drain(region);
      }
    }
  }
  for (size_t region = 0; region < kRegions; ++region) drain(region);
  return true;
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // WORMHASH_KINDS_STANDARD_REGIONS_INL_H_
