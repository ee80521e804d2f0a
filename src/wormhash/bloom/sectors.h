// Sectors estimates the key count and false-positive rate of a sectorized or split-block Bloom
// filter, and shrinks the filter. In both kinds, a key sets one bit in each sector (a 32- or 64-bit
// word) of one block. The positions of those bits do not depend on the number of blocks, and
// consecutive blocks cover equal, consecutive ranges of hash values.

#ifndef WORMHASH_BLOOM_SECTORS_H_
#define WORMHASH_BLOOM_SECTORS_H_

#include <cstdint>
#include <functional>

#include "wormhash/store/store.h"

namespace wormhash::internal {

struct Sectors {
  uint64_t block_words;
  uint64_t sector_bits;  // 32 or 64.

  double KeyCount(const Store& store) const;
  double CurrentRate(const Store& store) const;

  // Returns the smallest filter that holds the keys of `store` with a false-positive rate of at
  // most `fp_rate`, or null if it would be no smaller than `store`. `valid(blocks)` must round a
  // number of blocks up to one that this kind of filter allows.
  MadeStore Shrunk(const Store& store, double fp_rate,
                   const std::function<uint64_t(uint64_t)>& valid) const;
};

}  // namespace wormhash::internal

#endif  // WORMHASH_BLOOM_SECTORS_H_
