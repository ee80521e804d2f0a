// Single-key insert and query for a Bloom filter that several threads share. They read and set the
// filter's bits with atomic operations, and take no lock.

#ifndef WORMHASH_INTERNAL_ATOMIC_PROBES_H_
#define WORMHASH_INTERNAL_ATOMIC_PROBES_H_

#include <cstdint>

#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"

namespace wormhash::internal {

template <typename Layout>
struct AtomicProbes : Layout {
  WORMHASH_INLINE static bool Contains(const Geometry& filter, uint64_t hash) {
    uint64_t all = 1;
    Layout::ForEachProbe(filter, hash,
                         [&all](const uint64_t* words, uint64_t bit) WORMHASH_INLINE_LAMBDA {
                           all &= __atomic_load_n(&words[bit / 64], __ATOMIC_RELAXED) >> (bit % 64);
                         });
    return all != 0;
  }

  // Inserts the key and returns whether it was new. If several threads insert the same key at once,
  // at most one of them gets true.
  //
  // A thread finds the key's last bit that is still 0, and sets that "deciding" bit after all the
  // others. It returns true only if its own write changed the deciding bit. If a second thread
  // picks the same deciding bit, only one of the two writes changes it. If the second thread finds
  // that bit already set, then all the key's bits are set, so it returns false.
  //
  // A bit that is already set is not written again, so its cache line stays shared between cores.
  WORMHASH_INLINE static bool Insert(const Geometry& filter, uint64_t hash) {
    uint64_t* last_word = nullptr;
    uint64_t last_mask = 0;
    Layout::ForEachProbe(filter, hash, [&](uint64_t* words, uint64_t bit) WORMHASH_INLINE_LAMBDA {
      const uint64_t mask = uint64_t{1} << (bit % 64);
      if ((__atomic_load_n(&words[bit / 64], __ATOMIC_ACQUIRE) & mask) != 0) return;
      last_word = &words[bit / 64];
      last_mask = mask;
    });
    if (last_word == nullptr) return false;
    Layout::ForEachProbe(filter, hash, [&](uint64_t* words, uint64_t bit) WORMHASH_INLINE_LAMBDA {
      uint64_t* word = &words[bit / 64];
      const uint64_t mask = uint64_t{1} << (bit % 64);
      if (word == last_word && mask == last_mask) return;
      if ((__atomic_load_n(word, __ATOMIC_RELAXED) & mask) == 0)
        __atomic_fetch_or(word, mask, __ATOMIC_RELAXED);
    });
    return (__atomic_fetch_or(last_word, last_mask, __ATOMIC_RELEASE) & last_mask) == 0;
  }
  WORMHASH_INLINE static bool InsertIfNew(const Geometry& filter, uint64_t hash) {
    return Insert(filter, hash);
  }
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_ATOMIC_PROBES_H_
