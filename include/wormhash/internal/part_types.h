// The number of parts in a KeyForm, and the types of the parts after its first.

#ifndef WORMHASH_INTERNAL_PART_TYPES_H_
#define WORMHASH_INTERNAL_PART_TYPES_H_

#include <array>
#include <cstdint>

namespace wormhash::internal {

// This struct has a fixed size, so that copying a KeyForm never allocates memory.
struct PartTypes {
  friend bool operator==(const PartTypes& a, const PartTypes& b) {
    return a.count == b.count && (a.count == 1 || a.later == b.later);
  }

  uint32_t count = 1;
  // Four bits for the type of each part after the first, as a saved filter holds them.
  std::array<uint8_t, 64> later{};
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_PART_TYPES_H_
