// The exact false-positive rates of the layouts in word_probes.h, if every pick is independent.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_WORD_RATES_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_WORD_RATES_H_

#include <cstdint>

#include "wormhash/sizing.h"

namespace wormhash::simulation {

// Says whether the second probe in a word may be the same bit as the first.
enum class Pairs { kMayRepeat, kDistinct };

// Returns the rate of a filter in which a key's word number i is at its first word's position xor
// i. The first word is one of the first `first_words`, which must be all the words or all but the
// last. `shape.probes` is 2 to 17. The result has an absolute error of up to about 1e-13.
double XoredWordsRate(Shape shape, uint64_t keys, uint64_t first_words, Pairs pairs);

// Returns the rate of a filter in which a key has two probes in each word of one block.
double PairsInBlockRate(Shape shape, uint64_t keys);

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_WORD_RATES_H_
