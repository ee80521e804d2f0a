// Parquet's split-block Bloom filter, bit for bit, to write into a Parquet file or to read out of
// one.
//
//   auto filter = wormhash::SplitBlockFilter<int64_t>::ForCapacity(/*keys=*/1000,
//   /*fp_rate=*/0.01); filter->Insert(int64_t{7}); bool maybe = filter->MayContain(int64_t{7});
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

// `Column` is the column's physical type: std::string_view, int32_t, int64_t, float or double. A
// key of another width does not compile. A floating-point key is inserted by its bits, as Parquet
// does it, so a query by key tries both zeros for a zero, and the usual NaNs for a NaN.
template <typename Column = std::string_view>
class SplitBlockFilter
    : public BloomFilterBase<SplitBlockFilter<Column>, internal::SplitBlockLayout,
                             internal::ParquetHasher<Column>> {
  using Base = BloomFilterBase<SplitBlockFilter, internal::SplitBlockLayout,
                               internal::ParquetHasher<Column>>;
  static_assert(internal::IsParquet(internal::kHasherId<internal::ParquetHasher<Column>>),
                "a column is std::string_view, int32_t, int64_t, float or double");

 public:
  // These three are as filter_base.h describes them. Parquet fixes the hasher, so they take none.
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

  // Rounds `bits` down to a whole number of 256-bit blocks.
  static absl::StatusOr<SplitBlockFilter> WithShape(uint64_t bits) {
    return Base::Made(internal::Handle::Create, {bits, internal::SplitBlockLayout::kProbes}, {});
  }

  // These read and write Parquet's own form: a Thrift header, then the bitset. Bytes after it are
  // ignored, since a file need not record a filter's length. The form has no checksum, and does not
  // name the column's type.
  static absl::StatusOr<SplitBlockFilter> FromParquet(std::string_view bytes) {
    return Base::Stored(internal::Handle::FromParquet(bytes, Base::kExpected.hasher));
  }
  absl::StatusOr<std::string> ToParquet() const { return this->handle_.ToParquet(); }

  // Becomes the smallest filter whose CurrentFpRate() is at most `fp_rate`, and loses no key. It
  // never grows, and fails if its rate is higher already or if it is in the caller's memory.
  absl::Status ShrinkToFit(double fp_rate, ParquetSizes sizes = ParquetSizes::kArrow) {
    return this->handle_.ShrinkToFit({0, fp_rate, std::nullopt, sizes});
  }

  // filter_base.h states the contracts of these.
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
  SplitBlockFilter(internal::Handle handle, internal::ParquetHasher<Column> hasher)
      : Base(std::move(handle), std::move(hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_SPLIT_BLOCK_FILTER_H_
