// AnyFilter is a filter whose kind and hasher are chosen at run time. It has the operations of all
// the typed classes, such as CuckooFilter<>. A batch call dispatches on the kind once for the whole
// batch, not once for each key.
//
//   absl::StatusOr<wormhash::AnyFilter> any = wormhash::AnyFilter::Load(path);
//   if (any.ok() && any->Insert("ada").ok()) std::cout << wormhash::KindName(any->kind());
//   auto typed = std::move(*any).As<wormhash::BlockedBloomFilter<>>();

#ifndef WORMHASH_ANY_FILTER_H_
#define WORMHASH_ANY_FILTER_H_

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "wormhash/any_filter_base.h"
#include "wormhash/any_filter_view.h"
#include "wormhash/filter_type.h"
#include "wormhash/internal/export.h"

namespace wormhash {

// DetectStoredForm() identifies a file's format from `start`, the first bytes of the file (4096 are
// enough). It does not check that the rest of the file is intact.
enum class StoredForm { kNeither, kWormhash, kParquet };
WORMHASH_EXPORT StoredForm DetectStoredForm(std::string_view start);

// If the filter's kind does not support an operation, the call returns FailedPrecondition with a
// message that says what to do instead. kind_traits.h lists the operations that each kind supports.
// A key of a type that the hasher does not accept causes InvalidArgument.
class AnyFilter : public AnyFilterBase<AnyFilter> {
  using Base = AnyFilterBase;

 public:
  // Returns the smallest filter that holds `keys` distinct keys with a false-positive rate of at
  // most `fp_rate`. A growing, counting or expiring filter starts at its minimum size instead, and
  // keeps that rate for up to `max(keys, type.ceiling)` keys.
  WORMHASH_EXPORT static absl::StatusOr<AnyFilter> ForCapacity(
      uint64_t keys, double fp_rate, const FilterType& type = {},
      ParquetSizes sizes = ParquetSizes::kArrow);

  // Returns an empty filter that grows as keys are inserted. Fails if `type.kind` is a kind of
  // filter that cannot grow.
  WORMHASH_EXPORT static absl::StatusOr<AnyFilter> ForRate(  //
      double fp_rate, const FilterType& type = {FilterKind::kGrowing});

  // Returns the filter with the lowest false-positive rate that holds `keys` distinct keys in
  // `bytes` bytes. A filter that grows uses `keys` as its ceiling (see FilterType).
  WORMHASH_EXPORT static absl::StatusOr<AnyFilter> ForMemory(
      uint64_t keys, uint64_t bytes, const FilterType& type = {},
      ParquetSizes sizes = ParquetSizes::kArrow);

  // Returns an empty filter of the given `shape`, with `shape.bits` rounded down to a size that is
  // valid for the kind.
  WORMHASH_EXPORT static absl::StatusOr<AnyFilter> WithShape(Shape shape,
                                                             const FilterType& type = {});

  // Returns a filter that keeps its bits in `words`, without copying or clearing them. `words` must
  // outlive the filter and have WordCount() elements. It must hold either zeros or the words() of a
  // filter with the same kind, shape and hasher.
  WORMHASH_EXPORT static absl::StatusOr<AnyFilter> OverWords(
      absl::Span<uint64_t> words WORMHASH_BORROWS, Shape shape, const FilterType& type = {});

  // Like Load(), but reads from a stream. `read(buffer)` must write some bytes to `buffer` and
  // return how many, or 0 at the end of the stream. The filter's header says how many bytes to
  // expect. To accept Parquet's Bloom filter format too, pass the column's hasher as
  // `parquet_column`.
  WORMHASH_EXPORT static absl::StatusOr<AnyFilter> Read(
      const std::function<absl::StatusOr<size_t>(absl::Span<char>)>& read,
      const std::optional<AnyHasher>& parquet_column = std::nullopt);

  // Reads a Bloom filter in Parquet's format. That format does not record the column's type, so
  // `column` must be the Parquet hasher for that type.
  WORMHASH_EXPORT static absl::StatusOr<AnyFilter> FromParquet(std::string_view bytes,
                                                               const AnyHasher& column);

  // Loads the filter at `path`, calls `change` on it, and saves it. Holds a FileLock throughout, so
  // concurrent writers do not lose each other's keys. If `change` fails, the file is not modified.
  WORMHASH_EXPORT static absl::Status Update(const std::string& path,
                                             const std::function<absl::Status(AnyFilter&)>& change);

  // Converts a typed filter that has a built-in hasher. Use std::move() to avoid copying its data.
  template <typename Filter, typename = internal::IfBuiltIn<Filter>,
            typename = std::enable_if_t<!internal::kIsView<Filter>>>
  AnyFilter(Filter filter)  // NOLINT(google-explicit-constructor)
      : Base(std::move(Access::HandleOf(filter)), filter.hasher()) {}

  // Converts this filter to the typed class `Filter`, without copying its data. If the kind or
  // hasher does not match `Filter`, returns FailedPrecondition and leaves this filter unchanged.
  template <typename Filter>
  absl::StatusOr<Filter> As() && {
    absl::Status status = handle_.CheckIs(Access::Parts<Filter>::kExpected);
    if (!status.ok()) return status;
    return Access::Stored<Filter>(std::move(handle_));
  }

  // These members parse text into keys according to the filter's key_form(), as the wormhash
  // command does. If the text is not a valid key, they return InvalidArgument and change nothing.
  WORMHASH_EXPORT absl::Status InsertText(std::string_view text);
  absl::Status InsertTextColumn(const KeyColumn& texts) { return handle_.InsertText(texts); }
  WORMHASH_EXPORT absl::StatusOr<bool> EraseText(std::string_view text);

  // These take a count or a time with each key, as the members of the same names in CountingFilter
  // and ExpiringFilter do. The filter's kind decides which of the two InsertColumn() takes.
  template <typename Key>
  absl::Status Insert(const Key& key, uint64_t count) {
    return Base::InsertCounted(key, count);
  }
  absl::Status InsertColumn(const KeyColumn& keys, absl::Span<const uint64_t> counts_or_times) {
    return handle_.InsertWith(Access::ArrayOf(keys), counts_or_times);
  }
  absl::StatusOr<size_t> InsertColumnIfNew(const KeyColumn& keys, absl::Span<const uint64_t> times,
                                           Answers are_new) {
    return handle_.InsertIfNewAt(Access::ArrayOf(keys), times, Access::ArrayOf(are_new));
  }
  template <typename Key>
  absl::StatusOr<uint64_t> Erase(const Key& key, uint64_t count) {
    return Base::EraseCounted(key, count);
  }
  absl::StatusOr<uint64_t> EraseColumn(const KeyColumn& keys, absl::Span<const uint64_t> counts) {
    return handle_.EraseCounted(Access::ArrayOf(keys), counts);
  }

  // Records `form` as the way that text was converted to this filter's keys. The keys already in
  // the filter are not changed.
  absl::Status SetKeyForm(KeyForm form) { return handle_.SetKeyForm(form); }

  // These members work like FilterBase's members of the same names. `other` may be any filter or
  // view that was created with the same options.
  absl::Status Clear() { return handle_.Clear(); }
  absl::Status UnionWith(const AnyFilterView& other) {
    return handle_.UnionWith(Access::HandleOf(other), {});
  }
  absl::Status UnionAt(SystemTime system, const AnyFilterView& other) {
    return handle_.UnionWith(Access::HandleOf(other), {system});
  }
  absl::Status IntersectWith(const AnyFilterView& other) {
    return handle_.IntersectWith(Access::HandleOf(other));
  }
  absl::Status ShrinkToFit(double fp_rate, ParquetSizes sizes = ParquetSizes::kArrow) {
    return handle_.ShrinkToFit({0, fp_rate, std::nullopt, sizes});
  }
  absl::StatusOr<std::string> ToParquet() const { return handle_.ToParquet(); }
  WORMHASH_EXPORT absl::Status SaveParquet(const std::string& path) const;

  // Like UnionWith(), except for expiring filters whose clocks count inserts (Window::kInserts).
  // For those, the last `other.now() - since` inserts into `other` are treated as happening after
  // all of this filter's inserts. Use it to add new keys that were collected in a separate filter.
  absl::Status AppendInsertsOf(const AnyFilterView& other, uint64_t since) {
    return handle_.UnionWith(Access::HandleOf(other), {std::nullopt, since});
  }

  // Returns true if this filter answers yes for every key for which `other` answers yes. For a
  // counting filter, each key's count must also be at least its count in `other`.
  absl::StatusOr<bool> Includes(const AnyFilterView& other) const {
    return handle_.Includes(Access::HandleOf(other));
  }

  // These members are documented in filter_base.h and any_filter_base.h.
  using Base::AdvanceTo, Base::FollowClock, Base::ResetClock, Base::TakeClockWarning, Base::now;
  using Base::Count, Base::CountHash, Base::CountBatch, Base::CountColumn;
  using Base::Erase, Base::EraseHash, Base::EraseBatch, Base::EraseColumn;
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count,
      Base::probe_count, Base::key_form, Base::words;
  using Base::Insert, Base::InsertHash, Base::InsertBatch, Base::InsertHashBatch,
      Base::InsertColumn;
  using Base::InsertIfNew, Base::InsertHashIfNew, Base::InsertColumnIfNew;
  using Base::Load, Base::FromBytes, Base::Save, Base::ToBytes, Base::Clone, Base::Write;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;
  using Base::MayContainText, Base::MayContainTextColumn, Base::CountText, Base::KeyFormFor;
  using Base::type, Base::kind, Base::hasher, Base::file_size;

 private:
  friend struct internal::Access;
  AnyFilter(Handle handle, const AnyHasher& hasher) : Base(std::move(handle), hasher) {}
};

}  // namespace wormhash

#endif  // WORMHASH_ANY_FILTER_H_
