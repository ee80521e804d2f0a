// Seeded random words that are the same on every platform and in any order.

#ifndef WORMHASH_SUPPORT_RANDOM_H_
#define WORMHASH_SUPPORT_RANDOM_H_

#include <cstdint>

#include "wormhash/mixers.h"

namespace wormhash::support {

// For one seed, a bijection of `index`.
constexpr uint64_t RandomWord(uint64_t seed, uint64_t index) {
  return Nasam::Mix(Mx3::Mix(~seed) + index);
}

}  // namespace wormhash::support

#endif  // WORMHASH_SUPPORT_RANDOM_H_
