// The hash function of Parquet's Bloom filters: XXH64 with seed 0, applied to a value's bytes. The
// column's physical type, such as INT32, determines those bytes.

#ifndef WORMHASH_INTERNAL_PARQUET_HASHER_H_
#define WORMHASH_INTERNAL_PARQUET_HASHER_H_

#include <array>
#include <cstdint>
#include <string_view>
#include <type_traits>

#include "wormhash/internal/export.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/keys.h"
#include "wormhash/internal/xxh.h"

namespace wormhash::internal {

// Returns the hashes of +0.0 and -0.0, or if `is_nan`, of a positive and a negative NaN. Parquet
// hashes a float's bit pattern and a writer may have inserted either sign, so a query for zero or
// NaN must try both hashes.
WORMHASH_EXPORT std::array<uint64_t, 2> HashesOfEqualValues(HasherId id, bool is_nan);

template <typename Column>
class ParquetHasher {
 public:
  ParquetHasher() = default;
  // The code that loads a saved filter calls this, after checking that the stored seed is 0.
  explicit ParquetHasher(uint64_t /*seed*/) {}

  template <typename Key>
  WORMHASH_ENTRY uint64_t operator()(const Key& key) const {
    static_assert(!kIsRichKey<Key> || Accepts<Key>(),
                  "a Parquet filter takes one value as its column stores it: give a date to an "
                  "int32_t column, a timestamp in the column's unit, and a decimal unscaled");
    static_assert(
        kIsRichKey<Key> || Accepts<Key>(),
        "the key must have the column's physical type: any other width hashes differently");
    if constexpr (kIsString<Key>) {
      return Xxh64OfBytes(KeyBytes(key), 0);
    } else if constexpr (kIsDate<Key>) {
      return ParquetHasher<int32_t>()(PlainValue(key).days);
    } else if constexpr (kIsRichKey<Key>) {
      return 0;  // This branch keeps the static_assert's error the only one.
    } else if constexpr (sizeof(Key) == 8) {
      return Xxh64OfWord(BitCast<uint64_t>(key), 0);
    } else {
      return Xxh64OfBytes({reinterpret_cast<const char*>(&key), sizeof(key)}, 0);
    }
  }

  constexpr uint64_t seed() const { return 0; }

 private:
  // Parquet stores unsigned columns in the signed type of the same width, and a date as the INT32
  // of its days.
  template <typename Key>
  static constexpr bool Accepts() {
    if (kIsDate<Key>) return std::is_same_v<Column, int32_t>;
    if (kIsString<Column>) return kIsString<Key>;
    if (std::is_integral_v<Column>) return std::is_integral_v<Key> && sizeof(Key) == sizeof(Column);
    return std::is_same_v<Key, Column>;
  }
};

template <>
inline constexpr HasherId kHasherId<ParquetHasher<std::string_view>> = HasherId::kParquetString;
template <>
inline constexpr HasherId kHasherId<ParquetHasher<int32_t>> = HasherId::kParquetInt32;
template <>
inline constexpr HasherId kHasherId<ParquetHasher<int64_t>> = HasherId::kParquetInt64;
template <>
inline constexpr HasherId kHasherId<ParquetHasher<float>> = HasherId::kParquetFloat;
template <>
inline constexpr HasherId kHasherId<ParquetHasher<double>> = HasherId::kParquetDouble;

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_PARQUET_HASHER_H_
