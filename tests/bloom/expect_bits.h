// Checks that inserting a key into a Bloom filter sets the bits that the file format specifies.

#ifndef WORMHASH_TESTS_BLOOM_EXPECT_BITS_H_
#define WORMHASH_TESTS_BLOOM_EXPECT_BITS_H_

#include <array>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"

namespace wormhash::testing {

// Checks that `key` hashes to `hash` and sets the bits at `positions`. Only the words that hold
// those bits are read, so the rest of a huge filter's memory is never touched.
template <template <typename> class Filter, typename Hasher, typename Key>
void ExpectBits(uint64_t bits, Hasher hasher, Key key, uint64_t hash,
                const std::vector<uint64_t>& positions) {
  EXPECT_EQ(hasher(key), hash);
  for (const bool batch : {false, true}) {
    auto filter = Must(Filter<Hasher>::WithShape(bits, static_cast<int>(positions.size()), hasher));
    ASSERT_EQ(filter.bit_count(), bits);
    const std::array<Key, 1> keys = {key};
    batch ? filter.InsertBatch(keys) : filter.Insert(key);
    for (const uint64_t bit : positions) {
      uint64_t word = 0;
      for (const uint64_t other : positions)
        word |= other / 64 == bit / 64 ? uint64_t{1} << (other % 64) : 0;
      EXPECT_EQ(filter.words()[bit / 64], word) << "bit " << bit << " of " << bits;
    }
    EXPECT_TRUE(filter.MayContain(key));
    EXPECT_EQ(BatchAnswers(filter, keys), std::vector<bool>{true});
  }
}

}  // namespace wormhash::testing

#endif  // WORMHASH_TESTS_BLOOM_EXPECT_BITS_H_
