// Geometry holds a filter's address and dimensions, which is all that the inline insert and query
// code needs. This file also has the scalar bit operations that the Bloom filters share.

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
  // Only cuckoo filters use these two precomputed masks. A 64-bit load reads several fingerprint
  // slots at once, and `slot_ones` has a 1 at the lowest bit of each of those slots.
  uint64_t largest_fingerprint = 0;
  uint64_t slot_ones = 0;
  // True if the filter is too large for the cache, so that a batch gains by prefetching.
  bool is_large = false;
  // True for a sectorized filter with 8 probes, on a processor with AVX2. One test of this flag
  // chooses the fastest code for a caller that is compiled without AVX2.
  bool has_eight_avx2_sectors = false;
};

// Returns a copy of `filter` for a loop to use. Stores to the filter's bits cannot alias the copy,
// so the compiler need not reload it. GCC keeps it in registers only if it is made one field at a
// time. The structured binding stops compiling if the struct gains a field, so none can be left
// out.
WORMHASH_INLINE Geometry CopyOf(const Geometry& filter) {
  const auto& [a, b, c, d, e, f, g, h] = filter;
  return {a, b, c, d, e, f, g, h};
}

// Loads 64 bits from an address that may be unaligned, as a filter in a caller's buffer may be.
WORMHASH_INLINE uint64_t LoadWord(const void* from) {
  uint64_t word;
  std::memcpy(&word, from, sizeof(word));
  return word;
}

// Returns a word whose lowest bit is bit number `bit` of the array. Its other bits are arbitrary.
WORMHASH_INLINE uint64_t ShiftedToBit(const uint64_t* words, uint64_t bit) {
  return LoadWord(words + bit / 64) >> (bit % 64);
}

WORMHASH_INLINE void SetBit(uint64_t* words, uint64_t bit) {
  words[bit / 64] |= uint64_t{1} << (bit % 64);
}

// Does the same as SetBit(), and returns a word that is nonzero if the bit was 0 before.
WORMHASH_INLINE uint64_t SetBitIfClear(uint64_t* words, uint64_t bit) {
  const uint64_t missing = ~words[bit / 64] & uint64_t{1} << (bit % 64);
  SetBit(words, bit);
  return missing;
}

// Each Bloom filter layout has a ForEachProbe(), which calls `visit(words, bit)` for each bit that
// a key sets. PlainInsert(), PlainContains() and PlainInsertIfNew() are the scalar reference
// implementations: every optimised version must give the same results.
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

// Inserts the key, and returns whether any of its bits was 0 before.
template <typename Layout>
WORMHASH_INLINE bool PlainInsertIfNew(const Geometry& filter, uint64_t hash) {
  uint64_t missing = 0;
  Layout::ForEachProbe(filter, hash,
                       [&missing](uint64_t* words, uint64_t bit)
                           WORMHASH_INLINE_LAMBDA { missing |= SetBitIfClear(words, bit); });
  return missing != 0;
}

// Does the same as PlainInsertIfNew(), for a layout whose insert costs less than a mispredicted
// branch. It inserts the key even if the key is present.
template <typename Layout>
WORMHASH_INLINE bool QueryThenInsert(const Geometry& filter, uint64_t hash) {
  const bool is_new = !Layout::Contains(filter, hash);
  Layout::Insert(filter, hash);
  return is_new;
}

// The operations that a batch can do on a Bloom filter. Each but kInsert has an answer for each
// key.
enum class Operation { kQuery, kInsert, kInsertIfNew };

// Does `Op` for one key, and returns its answer.
template <Operation Op, typename Layout, typename Filter>
WORMHASH_INLINE bool Apply(const Filter& filter, uint64_t hash) {
  if constexpr (Op == Operation::kQuery) {
    return Layout::Contains(filter, hash);
  } else if constexpr (Op == Operation::kInsertIfNew) {
    return Layout::InsertIfNew(filter, hash);
  } else {
    Layout::Insert(filter, hash);
    return false;
  }
}

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_GEOMETRY_H_
