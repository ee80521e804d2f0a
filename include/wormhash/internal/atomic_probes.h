// Single-key insert and query for a Bloom filter that several threads share. They read and set the
// filter's bits with atomic operations, and take no lock.

#ifndef WORMHASH_INTERNAL_ATOMIC_PROBES_H_
#define WORMHASH_INTERNAL_ATOMIC_PROBES_H_

#include <cstdint>

#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"
#include "wormhash/sizing.h"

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
  // The key's bits are set in steps, as ForEachStep() lists them. A thread finds the last step that
  // is not yet done, and does that "deciding" step after all the others. It returns true only if
  // its own write completed the deciding step. If a second thread picks the same step, only one of
  // the two writes completes it. If the second thread finds that step done, then all the key's bits
  // are set, so it returns false.
  //
  // A step that is already done is not written again, so its cache line stays shared between cores.
  WORMHASH_INLINE static bool Insert(const Geometry& filter, uint64_t hash) {
    if (Layout::kKind == FilterKind::kSplitBlock ||
        (Layout::kKind == FilterKind::kSectorized && filter.probes == 16))
      return InsertInSteps<true>(filter, hash);
    return InsertInSteps<false>(filter, hash);
  }
  WORMHASH_INLINE static bool InsertIfNew(const Geometry& filter, uint64_t hash) {
    return Insert(filter, hash);
  }

 private:
  // Calls visit(word, bits) for each atomic write that sets the key's bits. `InPairs` says that the
  // layout has a sector in each half of a word, so that one write sets the bits of two probes. Two
  // probes of a blocked filter may share a word too, but finding them costs about what it saves.
  template <bool InPairs, typename Visit>
  WORMHASH_INLINE static void ForEachStep(const Geometry& filter, uint64_t hash, Visit visit) {
    uint64_t lower_half = 0;
    Layout::ForEachProbe(filter, hash, [&](uint64_t* words, uint64_t bit) WORMHASH_INLINE_LAMBDA {
      const uint64_t mask = uint64_t{1} << (bit % 64);
      if (InPairs && bit % 64 < 32) {
        lower_half = mask;
      } else {
        visit(words + bit / 64, lower_half | mask);
      }
    });
  }

  template <bool InPairs>
  WORMHASH_INLINE static bool InsertInSteps(const Geometry& filter, uint64_t hash) {
    // For a single bit, the shorter test compiles to one instruction.
    const auto has_all = [](uint64_t word, uint64_t bits) WORMHASH_INLINE_LAMBDA {
      return InPairs ? (word & bits) == bits : (word & bits) != 0;
    };
    uint64_t* last_word = nullptr;
    uint64_t last_bits = 0;
    ForEachStep<InPairs>(filter, hash, [&](uint64_t* word, uint64_t bits) WORMHASH_INLINE_LAMBDA {
      if (has_all(__atomic_load_n(word, __ATOMIC_ACQUIRE), bits)) return;
      last_word = word;
      last_bits = bits;
    });
    if (last_word == nullptr) return false;
    ForEachStep<InPairs>(filter, hash, [&](uint64_t* word, uint64_t bits) WORMHASH_INLINE_LAMBDA {
      if (word == last_word && bits == last_bits) return;
      if (!has_all(__atomic_load_n(word, __ATOMIC_RELAXED), bits))
        __atomic_fetch_or(word, bits, __ATOMIC_RELAXED);
    });
    return !has_all(__atomic_fetch_or(last_word, last_bits, __ATOMIC_RELEASE), last_bits);
  }
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_ATOMIC_PROBES_H_
