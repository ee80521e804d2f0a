// Seeded random 64-bit words that can be generated in any order, and are the same on all platforms.

#ifndef WORMHASH_SUPPORT_RANDOM_H_
#define WORMHASH_SUPPORT_RANDOM_H_

#include <cstdint>

#include "wormhash/mixers.h"

namespace wormhash::support {

// Returns word number `index` of the sequence for `seed`. Different indices give different words.
constexpr uint64_t RandomWord(uint64_t seed, uint64_t index) {
  return Nasam::Mix(Mx3::Mix(~seed) + index);
}

}  // namespace wormhash::support

#endif  // WORMHASH_SUPPORT_RANDOM_H_
