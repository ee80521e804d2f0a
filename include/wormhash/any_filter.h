// A filter whose kind and hasher are known only at run time. It has the
// operations of all the typed classes, and chooses its code once for each batch.
//
//   absl::StatusOr<AnyFilter> any = AnyFilter::Load(path);
//   if (any.ok() && any->Insert("ada").ok()) std::cout << KindName(any->kind());
//   auto typed = std::move(*any).As<BlockedBloomFilter<>>();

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

namespace wormhash {

// Tells which stored form a file has from its first bytes, whether or not the rest is intact. 4096
// bytes are enough.
enum class StoredForm { kNeither, kWormhash, kParquet };
StoredForm DetectStoredForm(std::string_view start);

// An operation that the kind lacks gives FailedPrecondition, and says what to do instead;
// kind_traits.h tells which kinds have which. A key that the hasher cannot take gives
// InvalidArgument.
class AnyFilter : public AnyFilterBase<AnyFilter> {
  using Base = AnyFilterBase;

 public:
  // Returns the smallest filter that holds `keys` distinct keys at `fp_rate`. A kind that grows
  // starts empty, and takes `keys` as its ceiling if they are more.
  static absl::StatusOr<AnyFilter> ForCapacity(uint64_t keys, double fp_rate,
                                               const FilterType& type = {},
                                               ParquetSizes sizes = ParquetSizes::kArrow);

  // Returns an empty filter of a kind that grows. No other can do without a capacity.
  static absl::StatusOr<AnyFilter> ForRate(double fp_rate,
                                           const FilterType& type = {FilterKind::kGrowing});

  // Returns the most accurate filter for `keys` distinct keys that fits in `bytes`. A kind that
  // grows takes `keys` as its ceiling.
  static absl::StatusOr<AnyFilter> ForMemory(uint64_t keys, uint64_t bytes,
                                             const FilterType& type = {},
                                             ParquetSizes sizes = ParquetSizes::kArrow);

  // Rounds the bits down to a size of this kind.
  static absl::StatusOr<AnyFilter> WithShape(Shape shape, const FilterType& type = {});

  // Returns a filter in the caller's memory, which must outlive it and have WordCount()
  // words. They are taken as they are: zeroed, or those of a filter like this one.
  static absl::StatusOr<AnyFilter> OverWords(absl::Span<uint64_t> words WORMHASH_BORROWS,
                                             Shape shape, const FilterType& type = {});

  // As Load(), from a stream. read(buffer) stores some bytes and gives their number,
  // or 0 at the end. The header bounds how much is read. With the hasher of its
  // column, a filter in Parquet's own form is read too.
  static absl::StatusOr<AnyFilter> Read(
      const std::function<absl::StatusOr<size_t>(absl::Span<char>)>& read,
      const std::optional<AnyHasher>& parquet_column = std::nullopt);

  // Reads Parquet's own form, which does not name its column's type.
  static absl::StatusOr<AnyFilter> FromParquet(std::string_view bytes, const AnyHasher& column);

  // Loads, changes and saves a file under its FileLock, so that writers who run
  // at once lose no keys. If change() fails, the file stays as it was.
  static absl::Status Update(const std::string& path,
                             const std::function<absl::Status(AnyFilter&)>& change);

  // Takes over a typed filter with a built-in hasher. Move it in, and nothing is copied.
  template <typename Filter, typename = internal::IfBuiltIn<Filter>,
            typename = std::enable_if_t<!internal::kIsView<Filter>>>
  AnyFilter(Filter filter)  // NOLINT(google-explicit-constructor)
      : Base(std::move(Access::HandleOf(filter)), filter.hasher()) {}

  // Gives up the filter as its typed class, without a copy. If it is of another class, gives
  // FailedPrecondition and keeps it.
  template <typename Filter>
  absl::StatusOr<Filter> As() && {
    absl::Status status = handle_.CheckIs(Access::Parts<Filter>::kExpected);
    if (!status.ok()) return status;
    return Access::Stored<Filter>(std::move(handle_));
  }

  // These turn text into keys in the filter's key_form(), as the command does. Text that spells no
  // key gives InvalidArgument, and changes nothing.
  absl::Status InsertText(std::string_view text);
  absl::Status InsertTextColumn(const KeyColumn& texts);
  absl::StatusOr<bool> EraseText(std::string_view text);

  // Records how text was turned into the keys that are here. It changes no bit.
  absl::Status SetKeyForm(KeyForm form) { return handle_.SetKeyForm(form); }

  // These work as FilterBase's members of the same names do. `other` is any filter or view that was
  // made with the same options.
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
  absl::Status SaveParquet(const std::string& path) const;

  // Works as UnionWith(), for keys that were gathered apart in order to be added here. It differs
  // only for a window of inserts: the inserts that `other` has taken since its now() was `since`
  // count as coming after this filter's own.
  absl::Status AppendInsertsOf(const AnyFilterView& other, uint64_t since) {
    return handle_.UnionWith(Access::HandleOf(other), {std::nullopt, since});
  }

  // Returns whether every key that passes `other` passes this filter too, with no lower a count.
  absl::StatusOr<bool> Includes(const AnyFilterView& other) const {
    return handle_.Includes(Access::HandleOf(other));
  }

  // filter_base.h and any_filter_base.h state the contracts of these members.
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
  using Base::MayContainText, Base::MayContainTextColumn, Base::CountText;
  using Base::type, Base::kind, Base::hasher;

 private:
  friend struct internal::Access;
  AnyFilter(Handle handle, const AnyHasher& hasher) : Base(std::move(handle), hasher) {}
};

}  // namespace wormhash

#endif  // WORMHASH_ANY_FILTER_H_
