// Parquet's split-block Bloom filter. It matches Parquet's format bit for bit, so it can be written
// into a Parquet file or read from one.
//
//   using Filter = wormhash::SplitBlockFilter<int64_t>;
//   auto filter = Filter::ForCapacity(/*keys=*/1000, /*fp_rate=*/0.01);
//   filter->Insert(int64_t{7});
//   bool maybe = filter->MayContain(int64_t{7});
//   absl::StatusOr<std::string> for_the_file = filter->ToParquet();

#ifndef WORMHASH_SPLIT_BLOCK_FILTER_H_
#define WORMHASH_SPLIT_BLOCK_FILTER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "wormhash/filter_base.h"
#include "wormhash/internal/layouts/split_block.h"
#include "wormhash/internal/parquet_hasher.h"

namespace wormhash {

// `Column` is the Parquet column's physical type: std::string_view, int32_t, int64_t, float or
// double. Passing a key of another width does not compile. As in Parquet, a floating-point key is
// hashed by its bit pattern. A query for zero therefore tries both 0.0 and -0.0, and a query for a
// NaN also tries the usual NaN bit patterns. MayContainHash() tries only the given hash.
template <typename Column = std::string_view>
class SplitBlockFilter
    : public BloomFilterBase<SplitBlockFilter<Column>, internal::SplitBlockLayout,
                             internal::ParquetHasher<Column>> {
  using Base = BloomFilterBase<SplitBlockFilter, internal::SplitBlockLayout,
                               internal::ParquetHasher<Column>>;
  static_assert(internal::IsParquet(internal::kHasherId<internal::ParquetHasher<Column>>),
                "a column is std::string_view, int32_t, int64_t, float or double");

 public:
  // ForCapacity(), ForMemory() and OverWords() are documented in filter_base.h. Here they take no
  // hasher, because Parquet specifies the hash function.
  static absl::StatusOr<SplitBlockFilter> ForCapacity(uint64_t keys, double fp_rate,
                                                      ParquetSizes sizes = ParquetSizes::kArrow) {
    return Base::Made(internal::Handle::For, {}, {},
                      internal::Request{keys, fp_rate, std::nullopt, sizes});
  }
  static absl::StatusOr<SplitBlockFilter> ForMemory(uint64_t keys, uint64_t bytes,
                                                    ParquetSizes sizes = ParquetSizes::kArrow) {
    return Base::Made(internal::Handle::For, {}, {}, internal::Request{keys, 0, bytes, sizes});
  }
  static absl::StatusOr<SplitBlockFilter> OverWords(absl::Span<uint64_t> words, Shape shape) {
    return Base::OverWords(words, shape);
  }

  // Returns an empty filter of `bits` bits, rounded down to a whole number of 256-bit blocks.
  static absl::StatusOr<SplitBlockFilter> WithShape(uint64_t bits) {
    return Base::Made(internal::Handle::Create, {bits, internal::SplitBlockLayout::kProbes}, {});
  }

  // FromParquet() reads and ToParquet() writes the filter as a Parquet file stores it: a Thrift
  // header, then the bitset. `bytes` may extend past the bitset, because a Parquet file need not
  // record a filter's length. This format has no checksum, and does not record the column's type.
  static absl::StatusOr<SplitBlockFilter> FromParquet(std::string_view bytes) {
    return Base::Stored(internal::Handle::FromParquet(bytes, Base::kExpected.hasher));
  }
  absl::StatusOr<std::string> ToParquet() const { return this->handle_.ToParquet(); }

  // Shrinks the filter as far as possible while CurrentFpRate() stays at most `fp_rate`, to one of
  // the allowed `sizes`. The filter keeps all its keys, and never grows. Fails if CurrentFpRate()
  // is already above `fp_rate`, or if the filter was made by OverWords().
  absl::Status ShrinkToFit(double fp_rate, ParquetSizes sizes = ParquetSizes::kArrow) {
    return this->handle_.ShrinkToFit({0, fp_rate, std::nullopt, sizes});
  }

  // These members are documented in filter_base.h.
  using Base::Clear, Base::UnionWith, Base::IntersectWith;
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count,
      Base::probe_count, Base::hasher, Base::key_form, Base::words;
  using Base::Insert, Base::InsertHash, Base::InsertBatch, Base::InsertHashBatch,
      Base::InsertColumn;
  using Base::InsertIfNew, Base::InsertHashIfNew, Base::InsertColumnIfNew;
  using Base::Load, Base::FromBytes, Base::Save, Base::ToBytes, Base::Clone;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;

 private:
  friend struct internal::Access;
  SplitBlockFilter(internal::Handle handle, internal::ParquetHasher<Column> its_hasher)
      : Base(std::move(handle), std::move(its_hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_SPLIT_BLOCK_FILTER_H_
