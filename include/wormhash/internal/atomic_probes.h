// A Bloom layout's probes with relaxed atomic accesses.

#ifndef WORMHASH_INTERNAL_ATOMIC_PROBES_H_
#define WORMHASH_INTERNAL_ATOMIC_PROBES_H_

#include <cstdint>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/hash_stream.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/table.h"

namespace wormhash::internal {

template <typename Layout>
struct AtomicProbes {
  WORMHASH_INLINE static bool Contains(const Geometry& filter, uint64_t hash) {
    uint64_t all = 1;
    Layout::ForEachProbe(filter, hash,
                         [&all](const uint64_t* words, uint64_t bit) WORMHASH_INLINE_LAMBDA {
                           all &= __atomic_load_n(&words[bit / 64], __ATOMIC_RELAXED) >> (bit % 64);
                         });
    return all != 0;
  }

  // Says whether a bit was missing. A key that is already in writes nothing, so
  // its cache lines stay shared between cores.
  WORMHASH_INLINE static bool Insert(const Geometry& filter, uint64_t hash) {
    if (Contains(filter, hash)) return false;
    Layout::ForEachProbe(filter, hash, [](uint64_t* words, uint64_t bit) WORMHASH_INLINE_LAMBDA {
      __atomic_fetch_or(&words[bit / 64], uint64_t{1} << (bit % 64), __ATOMIC_RELAXED);
    });
    return true;
  }
};

// Compiled for each Bloom layout.
template <typename Layout>
struct AtomicBatch {
  static void Insert(const Geometry& filter, const HashStream& hashes);
  static absl::Status Query(const Geometry& filter, const HashStream& hashes,
                            absl::Span<bool> answers);
};

absl::StatusOr<Table> AtomicClone(const Table& table);

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_ATOMIC_PROBES_H_
