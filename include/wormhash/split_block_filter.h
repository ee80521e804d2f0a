// Parquet's split-block Bloom filter, bit for bit: for exchange with Arrow,
// Spark or DuckDB, and the fastest filter one key at a time. docs/api.md lists
// the members that all filters share.

#ifndef WORMHASH_SPLIT_BLOCK_FILTER_H_
#define WORMHASH_SPLIT_BLOCK_FILTER_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "wormhash/internal/bit_filter.h"
#include "wormhash/internal/parquet_hasher.h"
#include "wormhash/internal/split_block_layout.h"
#include "wormhash/sizing.h"

namespace wormhash {

// `Column` is the column's physical type: std::string_view, int32_t, int64_t,
// float or double. A key of another width does not compile. Floating-point keys
// are hashed as they are, so 0.0 and -0.0 are two keys.
template <typename Column = std::string_view>
class SplitBlockFilter
    : public internal::BitFilter<SplitBlockFilter<Column>, internal::SplitBlockLayout,
                                 internal::ParquetHasher<Column>> {
  static constexpr internal::HasherId kId = internal::kHasherId<internal::ParquetHasher<Column>>;
  static_assert(internal::IsParquet(kId),
                "a column is std::string_view, int32_t, int64_t, float or double");

 public:
  using SplitBlockFilter::BitFilter::BitFilter;

  static absl::StatusOr<SplitBlockFilter> ForCapacity(uint64_t keys, double fp_rate,
                                                      ParquetSizes sizes = ParquetSizes::kArrow) {
    return SplitBlockFilter::Create(ShapeForCapacity(FilterKind::kSplitBlock, keys, fp_rate, sizes),
                                    {});
  }

  static absl::StatusOr<SplitBlockFilter> ForMemory(uint64_t keys, uint64_t bytes,
                                                    ParquetSizes sizes = ParquetSizes::kArrow) {
    return SplitBlockFilter::Create(ShapeForMemory(FilterKind::kSplitBlock, keys, bytes, sizes),
                                    {});
  }

  // Rounds `bits` down to a whole number of 256-bit blocks.
  static absl::StatusOr<SplitBlockFilter> WithShape(uint64_t bits) {
    return SplitBlockFilter::Create(Shape{bits, internal::SplitBlockLayout::kProbes}, {});
  }

  // Reads Parquet's own form: a Thrift header, then the bitset. Bytes after it
  // are ignored, since old files do not record a filter's length. The form has
  // no checksum and does not name the column's type.
  static absl::StatusOr<SplitBlockFilter> FromParquet(std::string_view bytes) {
    return SplitBlockFilter::Stored(internal::TableFromParquet(bytes, kId));
  }

  absl::StatusOr<std::string> ToParquet() const { return internal::TableToParquet(this->table_); }
};

}  // namespace wormhash

#endif  // WORMHASH_SPLIT_BLOCK_FILTER_H_
