// The batch loop for filters that access one or two cache lines for each key. Keys are processed in
// groups, and the cache lines of the next group are prefetched while the current group is inserted
// or queried.
//
// Each kind of filter supplies a class called a kernel. The kernel's nested type Stage holds one
// group of keys: an array `hashes[kGroup]`, and whatever the kernel computes from the hashes. A
// kernel has these member functions:
//
//   void Locate(Stage&, size_t count);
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
#include "wormhash/simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

inline constexpr size_t kGroup = 64;
inline constexpr size_t kGroupStep = 16;

// Returns whether the number of blocks fits in 32 bits, as the vector function WormNext() requires.
// With 64-byte blocks, that allows filters of up to 256 GiB.
HWY_INLINE bool FitsVectors(const Geometry& filter) { return filter.range >> 32 == 0; }

HWY_INLINE void PrefetchLine(const void* address) { __builtin_prefetch(address); }

// Reads one group of hashes into `stage`, starting at index `first`, and calls Locate(). Returns
// the group's size. A short group is padded to a multiple of kGroupStep with copies of its last
// key, which is harmless for both inserts and queries.
template <typename Kernel>
HWY_INLINE size_t FillStage(const Kernel& kernel, const HashStream& hashes, size_t first,
                            typename Kernel::Stage& stage) {
  size_t count = std::min(kGroup, hashes.size() - first);
  if (const char* ready = hashes.ready_hashes(); ready != nullptr && count == kGroup) {
    const hn::ScalableTag<uint8_t> tag;
    const auto* const from = reinterpret_cast<const uint8_t*>(ready) + 8 * first;
    auto* const to = reinterpret_cast<uint8_t*>(stage.hashes);
    WORMHASH_UNROLL
    for (size_t byte = 0; byte < 8 * kGroup; byte += hn::MaxLanes(tag)) {
      if (byte % 64 == 0) PrefetchLine(from + byte + HashStream::kBytesAhead);
      hn::StoreU(hn::LoadU(tag, from + byte), tag, to + byte);
    }
    kernel.Locate(stage, kGroup);
    return kGroup;
  }
  hashes.Read(first, count, stage.hashes);
  for (; count % kGroupStep != 0; ++count) stage.hashes[count] = stage.hashes[count - 1];
  kernel.Locate(stage, count);
  return count;
}

// Runs `kernel` on all the keys. `answers` gets one bool for each key, or is null for an insert.
template <typename Kernel>
HWY_NOINLINE void RunPipeline(const Kernel kernel, const HashStream& hashes, bool* answers) {
  if (hashes.size() == 0) return;
  alignas(64) typename Kernel::Stage stages[2];
  size_t count = FillStage(kernel, hashes, 0, stages[0]);
  for (size_t key = 0; key < count; ++key) kernel.Prefetch(stages[0], key);
  for (size_t first = 0, turn = 0; first < hashes.size(); first += kGroup, turn ^= 1) {
    const size_t left = hashes.size() - first;
    const size_t next_count =
        left > kGroup ? FillStage(kernel, hashes, first + kGroup, stages[turn ^ 1]) : 0;
    // Visit() prefetches as many keys of the next group as the current group has. It would overrun
    // a shorter next group, so a short group is prefetched here instead.
    if (next_count < kGroup) {
      for (size_t key = 0; key < next_count; ++key) kernel.Prefetch(stages[turn ^ 1], key);
    }
    const bool spills = answers == nullptr || left < count;
    bool spill[kGroup];
    kernel.Visit(stages[turn], stages[next_count == kGroup ? turn ^ 1 : turn], count,
                 spills ? spill : answers + first);
    if (spills && answers != nullptr) std::memcpy(answers + first, spill, left);
    count = next_count;
  }
}

// SingleKeyKernel is the fallback. It adds prefetching to the layout's Insert() or Contains().
template <typename Layout, bool Inserts>
struct SingleKeyKernel {
  struct Stage {
    uint64_t hashes[kGroup];
  };

  HWY_INLINE void Locate(Stage& /*stage*/, size_t /*count*/) const {}

  HWY_INLINE void Prefetch(const Stage& stage, size_t key) const {
    Layout::Prefetch(filter, stage.hashes[key]);
  }

  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* answers) const {
    for (size_t key = 0; key < count; ++key) {
      Prefetch(next, key);
      if constexpr (Inserts) {
        Layout::Insert(filter, now.hashes[key]);
      } else {
        answers[key] = Layout::Contains(filter, now.hashes[key]);
      }
    }
  }

  Geometry filter;
};

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // WORMHASH_KERNELS_PIPELINE_INL_H_
