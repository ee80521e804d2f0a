// Divides a batch between a vector kernel, which takes the keys eight at a time, and the code for
// single keys, which takes the rest.

#ifndef WORMHASH_KERNELS_BATCH_H_
#define WORMHASH_KERNELS_BATCH_H_

#include <cstddef>
#include <cstdint>

#include "wormhash/hashing/hash_stream.h"
#include "wormhash/internal/few_keys.h"
#include "wormhash/internal/geometry.h"

namespace wormhash::internal {

inline constexpr size_t kGroupStep = 8;

// A filter of at least this many words (256 KiB) counts as large: see Geometry::is_large. A smaller
// one stays in the L2 cache, where prefetching only adds work. The standard filter sets a higher
// limit of its own.
inline constexpr uint64_t kLargeFromWords = (256 << 10) / 8;

// Returns how many of a batch's `keys` a vector kernel takes.
inline size_t WholeSteps(size_t keys) { return keys - keys % kGroupStep; }

// A BatchKernel does one Operation for the first `count` of the hashes, in order. `count` is a
// nonzero multiple of kGroupStep. `answers` gets one bool for each key, or is null for kInsert.
using BatchKernel = void(const Geometry& filter, const HashStream& hashes, size_t count,
                         bool* answers);

// Defines `Kernels::Run<Op>` for each Operation, as a call of the version of `function<Op>` that
// suits this processor.
// NOLINTBEGIN(bugprone-macro-parentheses): the name of a template cannot be in parentheses.
#define WORMHASH_DEFINE_BATCH_KERNELS(Kernels, function)                            \
  template <Operation Op>                                                           \
  void Kernels::Run(const Geometry& filter, const HashStream& hashes, size_t count, \
                    bool* answers) {                                                \
    WORMHASH_DISPATCH(function<Op>)(filter, hashes, count, answers);                \
  }                                                                                 \
  template BatchKernel Kernels::Run<Operation::kQuery>;                             \
  template BatchKernel Kernels::Run<Operation::kInsert>;                            \
  template BatchKernel Kernels::Run<Operation::kInsertIfNew>
// NOLINTEND(bugprone-macro-parentheses)

// Does `Op` for all the hashes, in order.
template <Operation Op, typename Layout, BatchKernel Kernel>
WORMHASH_INLINE void RunBatch(const Geometry& filter, const HashStream& hashes, bool* answers) {
  const size_t whole = WholeSteps(hashes.size());
  if (whole != 0) Kernel(filter, hashes, whole, answers);
  const size_t rest = hashes.size() - whole;
  if (rest == 0) return;
  uint64_t room[kGroupStep];
  const HashArray last = hashes.View(whole, rest, room);
  static_assert(kGroupStep <= kMostFew);
  ApplyToFew<Op, Layout, uint64_t>(filter, Unchanged(), last.bytes, rest,
                                   Op == Operation::kInsert ? nullptr : answers + whole);
}

}  // namespace wormhash::internal

#endif  // WORMHASH_KERNELS_BATCH_H_
