// The batch loop for filters that access one or two cache lines for each key. Keys are processed in
// groups, and the cache lines of the next group are prefetched while the current group is inserted
// or queried.
//
// Each kind of filter supplies a class called a kernel. The kernel's nested type Stage holds what
// the kernel computes from the hashes of one group of keys. A kernel has these member functions:
//
//   void Locate(HashArray hashes, Stage&, size_t count);
//   void Prefetch(const Stage&, size_t key);
//   void Visit(const Stage& now, const Stage& next, size_t count, bool* answers);
//
// Locate() computes where in the filter each key lies, and Prefetch() prefetches one key's cache
// lines. Visit() inserts or queries the keys of `now`, and meanwhile prefetches the first `count`
// keys of `next`. `count` is always a multiple of kGroupStep.

// This include guard toggles, because Highway includes the file once for each instruction set.
#if defined(WORMHASH_KERNELS_PIPELINE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORMHASH_KERNELS_PIPELINE_INL_H_
#undef WORMHASH_KERNELS_PIPELINE_INL_H_
#else
#define WORMHASH_KERNELS_PIPELINE_INL_H_
#endif

#include <algorithm>
#include <cstring>

#include "wormhash/hashing/hash_stream.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/kernels/batch.h"
#include "wormhash/simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

inline constexpr size_t kGroup = 64;

// Returns whether the number of blocks fits in 32 bits, as the vector function WormNext() requires.
// With 64-byte blocks, that allows filters of up to 256 GiB.
HWY_INLINE bool FitsVectors(const Geometry& filter) { return filter.range >> 32 == 0; }

HWY_INLINE void PrefetchLine(const void* address) { __builtin_prefetch(address); }

// Returns a vector of the hashes from index `key` on.
HWY_INLINE Words LoadHashes(HashArray hashes, size_t key) {
  Words words;
  hwy::CopyBytes<sizeof(Words)>(hashes.bytes + 8 * key, &words.raw);
  return words;
}

// Calls Locate() on the `count` hashes from index `first` on.
template <typename Kernel>
HWY_INLINE void FillStage(const Kernel& kernel, const HashStream& hashes, size_t first,
                          size_t count, typename Kernel::Stage& stage) {
  alignas(64) uint64_t room[kGroup];
  const HashArray group = hashes.View(first, count, room);
  if (count < kGroup) return kernel.Locate(group, stage, count);
  if (hashes.is_ready()) {
    WORMHASH_UNROLL
    for (size_t byte = 0; byte < 8 * kGroup; byte += 64)
      PrefetchLine(group.bytes + byte + HashStream::kBytesAhead);
  }
  // The constant count lets the compiler unroll Locate().
  kernel.Locate(group, stage, kGroup);
}

// Runs `kernel` on the first `total` keys. The last three arguments are those of a BatchKernel.
template <typename Kernel>
HWY_NOINLINE void RunPipeline(const Kernel& shared, const HashStream& hashes, size_t total,
                              bool* answers) {
  // Stores to the filter cannot alias this local copy, so the compiler need not reload it.
  const Kernel kernel = shared;
  alignas(64) typename Kernel::Stage stages[2];
  // Each turn fills a stage with the group at `first`, and visits the `count` keys before it.
  for (size_t first = 0, count = 0, turn = 0;; turn ^= 1) {
    const size_t next_count = std::min(kGroup, total - first);
    if (next_count != 0) FillStage(kernel, hashes, first, next_count, stages[turn]);
    // Visit() prefetches as many keys of the next group as the current group has. If the groups
    // differ in size, the next one is prefetched here instead.
    if (next_count != count) {
      for (size_t key = 0; key < next_count; ++key) kernel.Prefetch(stages[turn], key);
    }
    if (count != 0) {
      kernel.Visit(stages[turn ^ 1], stages[next_count == count ? turn : turn ^ 1], count,
                   answers == nullptr ? nullptr : answers + first - count);
    }
    if (next_count == 0) return;
    count = next_count;
    first += count;
  }
}

// SingleKeyKernel is the fallback. It adds prefetching to the layout's code for single keys.
template <Operation Op, typename Layout>
struct SingleKeyKernel {
  struct Stage {
    uint64_t hashes[kGroup];
  };

  HWY_INLINE void Locate(HashArray hashes, Stage& stage, size_t count) const {
    std::memcpy(stage.hashes, hashes.bytes, 8 * count);
  }

  HWY_INLINE void Prefetch(const Stage& stage, size_t key) const {
    Layout::Prefetch(filter, stage.hashes[key]);
  }

  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* answers) const {
    for (size_t key = 0; key < count; ++key) {
      Prefetch(next, key);
      const bool answer = Apply<Op, Layout>(filter, now.hashes[key]);
      if (Op != Operation::kInsert) answers[key] = answer;
    }
  }

  Geometry filter;
};

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // WORMHASH_KERNELS_PIPELINE_INL_H_
