// Reads and writes a split-block Bloom filter in Parquet's own serialized format.

#ifndef WORMHASH_PARQUET_PARQUET_FORM_H_
#define WORMHASH_PARQUET_PARQUET_FORM_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "wormhash/internal/handle.h"

namespace wormhash::internal {

// A header is about 16 bytes. This limit leaves room for fields that Parquet may add.
inline constexpr size_t kLongestParquetHeader = 4096;

bool StartsAsParquet(std::string_view bytes);

// Reads a Parquet filter. `start` holds the bytes already read from `source`, including the whole
// header. Reads nothing from `source` past the end of the bitset.
absl::StatusOr<Handle> ReadParquet(std::string_view start, const ByteSource& source,
                                   HasherId hasher);

}  // namespace wormhash::internal

#endif  // WORMHASH_PARQUET_PARQUET_FORM_H_
