// Hashes columns of dates, timestamps, decimals and 128-bit integers, and columns of several parts.

#ifndef WORMHASH_HASHING_VALUE_COLUMNS_H_
#define WORMHASH_HASHING_VALUE_COLUMNS_H_

#include <cstddef>
#include <cstdint>

#include "wormhash/hashing/hash_stream.h"
#include "wormhash/internal/key_array.h"

namespace wormhash::internal {

inline constexpr int64_t kMillisecondsInADay = 1000 * kSecondsInADay;

// Returns `number / divisor`, rounded down even if `number` is negative. `divisor` must be
// positive.
WORMHASH_INLINE int64_t DivideRoundingDown(int64_t number, int64_t divisor) {
  const int64_t sign = number >> 63;
  return static_cast<int64_t>(static_cast<uint64_t>(number ^ sign) /
                              static_cast<uint64_t>(divisor)) ^
         sign;
}

// Returns the length of one unit of `keys`, which must be a valid column of timestamps.
inline uint64_t NanosecondsInATick(const KeyArray& keys) {
  constexpr uint64_t kLengths[] = {1, 1'000, 1'000'000, kNanosecondsInASecond};
  return kLengths[keys.detail];
}

// These write the hash of each of `rows` to `out`. `keys` must have passed CheckKeys().
// HashValues() takes the types for which HoldsValues() is true. HashParts() takes at most
// HashStream::kChunk rows.
void HashValues(const KeyArray& keys, const HasherSpec& hasher, const RowList& rows, uint64_t* out);
void HashParts(const KeyArray& keys, const HasherSpec& hasher, const RowList& rows, uint64_t* out);

}  // namespace wormhash::internal

#endif  // WORMHASH_HASHING_VALUE_COLUMNS_H_
