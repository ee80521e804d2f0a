// The loop of every kernel that reads one or two cache lines a key. Keys go in
// groups, and the lines of one group are fetched while the group before it is
// worked on.
//
// A kernel has a type Stage, with an array `hashes[kGroup]` and whatever it
// derives from them, and these members:
//
//   void Locate(Stage&, size_t count);
//   void Prefetch(const Stage&, size_t key);
//   void Visit(const Stage& now, const Stage& next, size_t count, bool* answers);
//
// Visit() calls Prefetch(next, key) for each of its own keys. Counts are
// multiples of kGroupStep.

// Highway includes this once for each target.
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

// The vector worm step takes a 32-bit range, which is 256 GiB of cache lines.
HWY_INLINE bool FitsVectors(const Geometry& filter) { return filter.range >> 32 == 0; }

HWY_INLINE void PrefetchLine(const void* address) { __builtin_prefetch(address); }

// Hashes and locates one group, and returns its size. A short group is padded with repeats of its
// last key, which change neither an insert nor a query.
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

// `answers` is null for an insert.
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
    // Visit() prefetches one key for each of its own, so it needs a full next group. A short one is
    // prefetched here.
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

// The portable kernel runs a layout's own single-key code, with prefetching.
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
