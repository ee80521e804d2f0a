// What the sectorized and the split-block layouts share. In both, a key sets one
// bit in each sector of a block, those bits do not depend on the number of blocks,
// and the blocks divide the hashes into equal ranges, in order.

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

  // Returns the smallest filter of the same keys whose rate is at most `fp_rate`, or null if none
  // is smaller. valid(blocks) rounds up to a count that the kind can have.
  MadeStore Shrunk(const Store& store, double fp_rate,
                   const std::function<uint64_t(uint64_t)>& valid) const;
};

}  // namespace wormhash::internal

#endif  // WORMHASH_BLOOM_SECTORS_H_
