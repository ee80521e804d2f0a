// All that a probe needs to know of a filter.

#ifndef WORMHASH_INTERNAL_GEOMETRY_H_
#define WORMHASH_INTERNAL_GEOMETRY_H_

#include <cstdint>
#include <cstring>

#include "wormhash/internal/inline.h"
#include "wormhash/internal/platform.h"

namespace wormhash::internal {

class Factory;

struct Geometry {
  uint64_t* words;
  uint64_t range;  // The number of bits, blocks or buckets to choose from.
  int probes;
  int fingerprint_bits;
  // A cuckoo filter works these out once. The second has a 1 in the lowest bit of each slot that
  // one load holds.
  uint64_t largest_fingerprint = 0;
  uint64_t slot_ones = 0;
};

// A view's words may lie at any address.
WORMHASH_INLINE uint64_t LoadWord(const void* from) {
  uint64_t word;
  std::memcpy(&word, from, sizeof(word));
  return word;
}

// Returns a word whose lowest bit is the wanted one. Its other bits are arbitrary.
WORMHASH_INLINE uint64_t ShiftedToBit(const uint64_t* words, uint64_t bit) {
  return LoadWord(words + bit / 64) >> (bit % 64);
}

WORMHASH_INLINE void SetBit(uint64_t* words, uint64_t bit) {
  words[bit / 64] |= uint64_t{1} << (bit % 64);
}

// A Bloom layout is defined by its ForEachProbe(), which calls
// visit(words, bit) for each bit of a hash. These two are the plain scalar
// operations that every faster path must equal.
template <typename Layout>
WORMHASH_INLINE void PlainInsert(const Geometry& filter, uint64_t hash) {
  Layout::ForEachProbe(filter, hash, [](uint64_t* words, uint64_t bit) WORMHASH_INLINE_LAMBDA {
    SetBit(words, bit);
  });
}

template <typename Layout>
WORMHASH_INLINE bool PlainContains(const Geometry& filter, uint64_t hash) {
  uint64_t all = 1;
  Layout::ForEachProbe(filter, hash,
                       [&all](const uint64_t* words, uint64_t bit)
                           WORMHASH_INLINE_LAMBDA { all &= ShiftedToBit(words, bit); });
  return all != 0;
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_GEOMETRY_H_
