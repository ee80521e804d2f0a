// Numeric ids of the hash functions, by which saved files and the batch code identify a hasher.

#ifndef WORMHASH_INTERNAL_HASHER_ID_H_
#define WORMHASH_INTERNAL_HASHER_ID_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "wormhash/internal/export.h"

namespace wormhash::internal {

// The values are part of the file format.
enum class HasherId : uint16_t {
  kCustom = 0,  // A user's hasher. It may differ in another process, so it is never saved.
  kXxh64 = 1,
  kXxh3 = 2,
  kParquetString = 16,
  kParquetInt32 = 17,
  kParquetInt64 = 18,
  kParquetFloat = 19,
  kParquetDouble = 20,
  kFirstMixer = 256,  // A built-in mixer's id is this value plus its index in kMixers.
};

constexpr HasherId MixerHasherId(int row) {
  return row < 0 ? HasherId::kCustom
                 : static_cast<HasherId>(static_cast<int>(HasherId::kFirstMixer) + row);
}

// Returns the hasher's index in the table kMixers, or a negative number if it is not in that table.
constexpr int MixerRowOf(HasherId id) {
  return static_cast<int>(id) - static_cast<int>(HasherId::kFirstMixer);
}

constexpr bool IsParquet(HasherId id) {
  return id >= HasherId::kParquetString && id <= HasherId::kParquetDouble;
}

// Each built-in hasher specialises this with its own id.
template <typename Hasher>
inline constexpr HasherId kHasherId = HasherId::kCustom;

// A HasherSpec describes a hasher as data, for code that is compiled without knowing its type.
struct HasherSpec {
  HasherId id = HasherId::kCustom;
  uint64_t seed = 0;
  // For a Mixed<> hasher, the value derived from `seed` that is xored into each key. For any other
  // hasher, a copy of `seed`.
  uint64_t salt = 0;
};
WORMHASH_EXPORT HasherSpec MakeHasherSpec(HasherId id, uint64_t seed);

// Returns a name such as "xxh64", "moremur" or "parquet-int32", or "" for an unknown id.
WORMHASH_EXPORT std::string HasherName(HasherId id);
WORMHASH_EXPORT std::optional<HasherId> FindHasher(std::string_view name);

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_HASHER_ID_H_
