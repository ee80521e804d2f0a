#include "wormhash/any_filter.h"

#include "base/status.h"
#include "src/core/factory.h"
#include "src/io/replace_file.h"
#include "wormhash/any_filter_view.h"
#include "wormhash/file_lock.h"

namespace wormhash {

using internal::Access;
using internal::Handle;

namespace {

absl::StatusOr<internal::HasherId> ParquetId(const AnyHasher& column) {
  const internal::HasherId id = Access::SpecOf(column).id;
  if (IsParquet(id)) return id;
  return absl::InvalidArgumentError(column.name() + " is not the hasher of a Parquet column");
}

}  // namespace

absl::StatusOr<AnyFilter> AnyFilter::ForCapacity(uint64_t keys, double fp_rate,
                                                 const FilterType& type, ParquetSizes sizes) {
  return Access::Wrap<AnyFilter>(
      Handle::ForCapacity(internal::SpecOfType(type, {}), keys, fp_rate, sizes));
}

absl::StatusOr<AnyFilter> AnyFilter::ForRate(double fp_rate, const FilterType& type) {
  if (HasTrait(type.kind, Trait::kGrows)) return ForCapacity(0, fp_rate, type);
  return absl::InvalidArgumentError(
      "only a growing filter is made from a rate alone; give a capacity, or use a builder");
}

absl::StatusOr<AnyFilter> AnyFilter::ForMemory(uint64_t keys, uint64_t bytes,
                                               const FilterType& type, ParquetSizes sizes) {
  WORMHASH_ASSIGN_OR_RETURN(const internal::Spec spec,
                            SizedForMemory(internal::SpecOfType(type, {}), keys, bytes, sizes));
  return Access::Wrap<AnyFilter>(Handle::Create(spec));
}

absl::StatusOr<AnyFilter> AnyFilter::WithShape(Shape shape, const FilterType& type) {
  return Access::Wrap<AnyFilter>(Handle::Create(internal::SpecOfType(type, shape)));
}

absl::StatusOr<AnyFilter> AnyFilter::OverWords(absl::Span<uint64_t> words, Shape shape,
                                               const FilterType& type) {
  return Access::Wrap<AnyFilter>(Handle::Over(internal::SpecOfType(type, shape), words));
}

absl::StatusOr<AnyFilter> AnyFilter::Load(const std::string& path) {
  return Access::Wrap<AnyFilter>(Handle::Load(path, std::nullopt));
}

absl::StatusOr<AnyFilter> AnyFilter::FromBytes(std::string_view bytes) {
  return Access::Wrap<AnyFilter>(Handle::FromBytes(bytes, std::nullopt));
}

absl::StatusOr<AnyFilter> AnyFilter::Read(const internal::ByteSource& read,
                                          const std::optional<AnyHasher>& parquet_column) {
  if (!parquet_column) return Access::Wrap<AnyFilter>(Handle::Read(read, std::nullopt));
  WORMHASH_ASSIGN_OR_RETURN(const internal::HasherId id, ParquetId(*parquet_column));
  return Access::Wrap<AnyFilter>(Handle::Read(read, id));
}

absl::StatusOr<AnyFilter> AnyFilter::FromParquet(std::string_view bytes, const AnyHasher& column) {
  WORMHASH_ASSIGN_OR_RETURN(const internal::HasherId id, ParquetId(column));
  return Access::Wrap<AnyFilter>(Handle::FromParquet(bytes, id));
}

absl::Status AnyFilter::Update(const std::string& path,
                               const std::function<absl::Status(AnyFilter&)>& change) {
  WORMHASH_ASSIGN_OR_RETURN(const FileLock turn, FileLock::Acquire(path));
  WORMHASH_ASSIGN_OR_RETURN(AnyFilter filter, Load(path));
  WORMHASH_RETURN_IF_ERROR(change(filter));
  return filter.Save(path);
}

absl::StatusOr<AnyFilter> AnyFilter::Clone() const {
  return Access::Wrap<AnyFilter>(handle_.Clone());
}

absl::Status AnyFilter::InsertHashBatch(absl::Span<const uint64_t> hashes) {
  return handle_.Insert(internal::ArrayOfHashes(hashes));
}

absl::Status AnyFilter::InsertColumn(const KeyColumn& keys) {
  return handle_.Insert(Access::ArrayOf(keys));
}

absl::StatusOr<size_t> AnyFilter::InsertColumnIfNew(const KeyColumn& keys, Answers are_new) {
  return handle_.InsertIfNew(Access::ArrayOf(keys), Access::ArrayOf(are_new));
}

absl::Status AnyFilter::UnionWith(const AnyFilterView& other) {
  return handle_.UnionWith(Access::HandleOf(other));
}

absl::Status AnyFilter::IntersectWith(const AnyFilterView& other) {
  return handle_.IntersectWith(Access::HandleOf(other));
}

absl::StatusOr<bool> AnyFilter::Includes(const AnyFilterView& other) const {
  return handle_.Includes(Access::HandleOf(other));
}

absl::Status AnyFilter::MayContainHashBatch(absl::Span<const uint64_t> hashes,
                                            absl::Span<bool> answers) const {
  return handle_.Query(internal::ArrayOfHashes(hashes), answers);
}

absl::StatusOr<size_t> AnyFilter::MayContainColumn(const KeyColumn& keys, Answers answers) const {
  return handle_.Answer(Access::ArrayOf(keys), Access::ArrayOf(answers));
}

absl::Status AnyFilter::SaveParquet(const std::string& path) const {
  WORMHASH_ASSIGN_OR_RETURN(const std::string bytes, ToParquet());
  return base::About(path, internal::ReplaceFile(
                               path, [&](const internal::ByteSink& sink) { return sink(bytes); }));
}

AnyFilterView::AnyFilterView(const AnyFilter& filter) : handle_(Access::HandleOf(filter).Share()) {}

absl::StatusOr<AnyFilterView> AnyFilterView::FromBytes(std::string_view bytes) {
  return Access::Wrap<AnyFilterView>(Handle::View(bytes, std::nullopt));
}

absl::StatusOr<AnyFilterView> AnyFilterView::Map(const std::string& path) {
  return Access::Wrap<AnyFilterView>(Handle::Map(path, std::nullopt));
}

absl::StatusOr<AnyFilter> AnyFilterView::Clone() const {
  WORMHASH_RETURN_IF_ERROR(Verify());
  return Access::Wrap<AnyFilter>(handle_.Clone());
}

absl::Status AnyFilterView::MayContainHashBatch(absl::Span<const uint64_t> hashes,
                                                absl::Span<bool> answers) const {
  return handle_.Query(internal::ArrayOfHashes(hashes), answers);
}

absl::StatusOr<size_t> AnyFilterView::MayContainColumn(const KeyColumn& keys,
                                                       Answers answers) const {
  return handle_.Answer(Access::ArrayOf(keys), Access::ArrayOf(answers));
}

}  // namespace wormhash
