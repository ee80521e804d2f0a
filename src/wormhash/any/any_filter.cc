#include "wormhash/any_filter.h"

#include "wormhash/any_filter_view.h"
#include "wormhash/base/status.h"
#include "wormhash/file_lock.h"
#include "wormhash/files/header.h"
#include "wormhash/kind_traits.h"
#include "wormhash/parquet/parquet_form.h"
#include "wormhash/store/factory.h"
#include "wormhash/system/memory.h"
#include "wormhash/system/system.h"

namespace wormhash {

using internal::Access;
using internal::Handle;

namespace {

absl::StatusOr<internal::HasherId> ParquetId(const AnyHasher& column) {
  const internal::HasherId id = Access::HasherSpecOf(column).id;
  if (IsParquet(id)) return id;
  return absl::InvalidArgumentError(column.name() + " is not the hasher of a Parquet column");
}

}  // namespace

StoredForm DetectStoredForm(std::string_view start) {
  if (internal::StartsAsFilter(start)) return StoredForm::kWormhash;
  return internal::StartsAsParquet(start) ? StoredForm::kParquet : StoredForm::kNeither;
}

absl::StatusOr<AnyFilter> AnyFilter::ForCapacity(uint64_t keys, double fp_rate,
                                                 const FilterType& type, ParquetSizes sizes) {
  return Stored(Handle::For(internal::SpecOfType(type, {}), {keys, fp_rate, std::nullopt, sizes}));
}

absl::StatusOr<AnyFilter> AnyFilter::ForRate(double fp_rate, const FilterType& type) WORMHASH_TRY {
  if (HasTrait(type.kind, Trait::kGrows)) return ForCapacity(0, fp_rate, type);
  WORMHASH_RETURN_IF_ERROR(CheckType(internal::SpecOfType(type, {})));
  const absl::Status grows = CheckTrait(type.kind, Trait::kGrows);
  return absl::IsFailedPrecondition(grows) ? absl::InvalidArgumentError(grows.message()) : grows;
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<AnyFilter> AnyFilter::ForMemory(uint64_t keys, uint64_t bytes,
                                               const FilterType& type, ParquetSizes sizes) {
  return Stored(Handle::For(internal::SpecOfType(type, {}), {keys, 0, bytes, sizes}));
}

absl::StatusOr<AnyFilter> AnyFilter::WithShape(Shape shape, const FilterType& type) {
  return Stored(Handle::Create(internal::SpecOfType(type, shape)));
}

absl::StatusOr<AnyFilter> AnyFilter::OverWords(absl::Span<uint64_t> words, Shape shape,
                                               const FilterType& type) {
  return Stored(Handle::Over(internal::SpecOfType(type, shape), words));
}

absl::StatusOr<AnyFilter> AnyFilter::Read(
    const internal::ByteSource& read, const std::optional<AnyHasher>& parquet_column) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(parquet_column ? ParquetId(*parquet_column).status() : absl::OkStatus());
  std::string start;
  WORMHASH_RETURN_IF_ERROR(internal::Extend(start, internal::kHeaderBytes, read));
  if (!internal::StartsAsFilter(start) && start.size() == internal::kHeaderBytes)
    WORMHASH_RETURN_IF_ERROR(internal::Extend(start, internal::kLongestParquetHeader, read));
  if (!internal::StartsAsParquet(start)) {
    WORMHASH_ASSIGN_OR_RETURN(const internal::Header header,
                              ReadHeader(std::move(start), read, kExpected));
    return Stored(ReadPayload(header, read));
  }
  if (parquet_column)
    return Stored(internal::ReadParquet(start, read, *ParquetId(*parquet_column)));
  return absl::FailedPreconditionError(
      "is in Parquet's form, which does not record the column's type");
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<AnyFilter> AnyFilter::FromParquet(std::string_view bytes,
                                                 const AnyHasher& column) WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const internal::HasherId id, ParquetId(column));
  return Stored(Handle::FromParquet(bytes, id));
}
WORMHASH_CATCH_NO_MEMORY

absl::Status AnyFilter::Update(const std::string& path,
                               const std::function<absl::Status(AnyFilter&)>& change) WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const FileLock turn, FileLock::Acquire(path));
  WORMHASH_ASSIGN_OR_RETURN(AnyFilter filter, Load(path));
  WORMHASH_RETURN_IF_ERROR(change(filter));
  return filter.Save(path);
}
WORMHASH_CATCH_NO_MEMORY

absl::Status AnyFilter::InsertText(std::string_view text) {
  WORMHASH_ASSIGN_OR_RETURN(const uint64_t hash, handle_.HashText(text));
  return InsertHash(hash);
}

absl::StatusOr<bool> AnyFilter::EraseText(std::string_view text) {
  WORMHASH_ASSIGN_OR_RETURN(const uint64_t hash, handle_.HashText(text));
  return EraseHash(hash);
}

absl::Status AnyFilter::SaveParquet(const std::string& path) const WORMHASH_TRY {
  WORMHASH_ASSIGN_OR_RETURN(const std::string bytes, ToParquet());
  return base::About(path, internal::os::ReplaceFile(
                               path, [&](const internal::ByteSink& sink) { return sink(bytes); }));
}
WORMHASH_CATCH_NO_MEMORY

AnyFilterView::AnyFilterView(const AnyFilter& filter)
    : Base(Access::HandleOf(filter).Share(), filter.hasher()) {}

absl::StatusOr<AnyFilter> AnyFilterView::Clone() const {
  WORMHASH_RETURN_IF_ERROR(Verify());
  return Access::Stored<AnyFilter>(handle_.Clone());
}

}  // namespace wormhash
