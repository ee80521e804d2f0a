// Parquet's own serialized form of a split-block filter.

#ifndef WORMHASH_PARQUET_PARQUET_FORM_H_
#define WORMHASH_PARQUET_PARQUET_FORM_H_

#include <string_view>

#include "absl/status/statusor.h"
#include "wormhash/internal/handle.h"

namespace wormhash::internal {

// A header is about 16 bytes, and may gain fields.
inline constexpr size_t kLongestParquetHeader = 4096;

bool StartsAsParquet(std::string_view bytes);

// `start` is what has been read already. Reads no further than the bitset.
absl::StatusOr<Handle> ReadParquet(std::string_view start, const ByteSource& source,
                                   HasherId hasher);

}  // namespace wormhash::internal

#endif  // WORMHASH_PARQUET_PARQUET_FORM_H_
