// Parquet's split-block Bloom filter, bit for bit, for exchange with Arrow, Spark
// or DuckDB.
//
//   auto filter = wormhash::SplitBlockFilter<int64_t>::ForCapacity(/*keys=*/1000,
//   /*fp_rate=*/0.01); filter->Insert(int64_t{7}); bool maybe = filter->MayContain(int64_t{7});
//   absl::StatusOr<std::string> for_the_file = filter->ToParquet();

#ifndef WORMHASH_SPLIT_BLOCK_FILTER_H_
#define WORMHASH_SPLIT_BLOCK_FILTER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/hashers.h"
#include "wormhash/internal/access.h"
#include "wormhash/internal/batches.h"
#include "wormhash/internal/inline.h"
#include "wormhash/internal/layouts/split_block.h"
#include "wormhash/internal/parquet_hasher.h"
#include "wormhash/key_column.h"
#include "wormhash/key_form.h"
#include "wormhash/sizing.h"

namespace wormhash {

// `Column` is the column's physical type: std::string_view, int32_t, int64_t,
// float or double. A key of another width does not compile. A floating-point key
// is inserted by its bits, as Parquet does it, so a query by key tries both zeros
// for a zero, and the usual NaNs for a NaN.
template <typename Column = std::string_view>
class SplitBlockFilter {
  using Hasher = internal::ParquetHasher<Column>;
  static_assert(internal::IsParquet(internal::kHasherId<Hasher>),
                "a column is std::string_view, int32_t, int64_t, float or double");

 public:
  // The smallest filter that holds `keys` distinct keys at `fp_rate`.
  static absl::StatusOr<SplitBlockFilter> ForCapacity(uint64_t keys, double fp_rate,
                                                      ParquetSizes sizes = ParquetSizes::kArrow) {
    return Access::Create<SplitBlockFilter>(ShapeForCapacity(Layout::kKind, keys, fp_rate, sizes),
                                            Hasher());
  }

  // The most accurate filter for `keys` distinct keys that fits in `bytes`.
  static absl::StatusOr<SplitBlockFilter> ForMemory(uint64_t keys, uint64_t bytes,
                                                    ParquetSizes sizes = ParquetSizes::kArrow) {
    return Access::Create<SplitBlockFilter>(ShapeForMemory(Layout::kKind, keys, bytes, sizes),
                                            Hasher());
  }

  // Rounds `bits` down to a whole number of 256-bit blocks.
  static absl::StatusOr<SplitBlockFilter> WithShape(uint64_t bits) {
    return Access::Create<SplitBlockFilter>(Shape{bits, Layout::kProbes}, Hasher());
  }

  // In the caller's memory, which must outlive the filter and have WordCount()
  // words. They are taken as they are: zeroed, or those of a filter like this one.
  static absl::StatusOr<SplitBlockFilter> OverWords(absl::Span<uint64_t> words, Shape shape) {
    return Access::Over<SplitBlockFilter>(words, shape, Hasher());
  }

  // Reads Parquet's own form: a Thrift header, then the bitset. Bytes after it
  // are ignored, since a file need not record a filter's length. The form has
  // no checksum and does not name the column's type.
  static absl::StatusOr<SplitBlockFilter> FromParquet(std::string_view bytes) {
    return Access::Stored<SplitBlockFilter>(Handle::FromParquet(bytes, kClass.hasher));
  }
  absl::StatusOr<std::string> ToParquet() const { return handle_.ToParquet(); }

  // These read and check the whole of what Save() or ToBytes() wrote. The kind and
  // the column's type must match this class.
  static absl::StatusOr<SplitBlockFilter> Load(const std::string& path) {
    return Access::Stored<SplitBlockFilter>(Handle::Load(path, kClass));
  }
  static absl::StatusOr<SplitBlockFilter> FromBytes(std::string_view bytes) {
    return Access::Stored<SplitBlockFilter>(Handle::FromBytes(bytes, kClass));
  }

  // A copy, or the reason that there is none. A plain copy for which there is no
  // memory has a bit_count() of 0 and passes every key, as does a moved-from filter.
  absl::StatusOr<SplitBlockFilter> Clone() const {
    return Access::Wrap<SplitBlockFilter>(handle_.Clone(), hasher_);
  }

  // Here and below, a hash is hasher()(key), or any other well-mixed hash that is
  // used consistently.
  template <typename Key>
  WORMHASH_ENTRY void Insert(const Key& key) {
    Layout::Insert(handle_.geometry(), hasher_(key));
  }
  WORMHASH_ENTRY void InsertHash(uint64_t hash) { Layout::Insert(handle_.geometry(), hash); }

  // Inserts the key. True means that it is certainly new; a new key gives false
  // as often as a query gives a false positive.
  template <typename Key>
  WORMHASH_ENTRY bool InsertIfNew(const Key& key) {
    return InsertHashIfNew(hasher_(key));
  }
  WORMHASH_ENTRY bool InsertHashIfNew(uint64_t hash) {
    return internal::InsertHashIfNew<Layout>(handle_, hash);
  }

  // Inserts any contiguous range of keys, several times as fast as one by one.
  template <typename Keys>
  WORMHASH_ENTRY void InsertBatch(const Keys& keys) {
    internal::InsertKeys(handle_, hasher_, keys).IgnoreError();
  }
  WORMHASH_ENTRY void InsertHashBatch(absl::Span<const uint64_t> hashes) {
    handle_.Insert(internal::ArrayOfHashes(hashes)).IgnoreError();
  }

  // Skips the rows that are null. A bad column changes nothing.
  WORMHASH_ENTRY absl::Status InsertColumn(const KeyColumn& keys) {
    return handle_.Insert(Access::ArrayOf(keys));
  }

  // InsertIfNew() for each row in turn. Returns the number of new ones.
  WORMHASH_ENTRY absl::StatusOr<size_t> InsertColumnIfNew(const KeyColumn& keys, Answers are_new) {
    return handle_.InsertIfNew(Access::ArrayOf(keys), Access::ArrayOf(are_new));
  }

  // False means that the key was never inserted.
  template <typename Key>
  WORMHASH_ENTRY bool MayContain(const Key& key) const {
    return internal::QueryKey<Layout>(handle_, hasher_, key);
  }
  WORMHASH_ENTRY bool MayContainHash(uint64_t hash) const {
    return internal::QueryHash<Layout>(handle_, hash);
  }

  // Starts to fetch what MayContainHash(hash) will read, so that a caller can
  // overlap the cache misses of many filters.
  WORMHASH_ENTRY void PrefetchHash(uint64_t hash) const {
    internal::PrefetchHash<Layout>(handle_, hash);
  }

  // Sets answers[i] to MayContain(keys[i]), for any contiguous range of keys.
  // Fails only if `answers` is too short, and then sets all of it to true.
  template <typename Keys>
  WORMHASH_ENTRY absl::Status MayContainBatch(const Keys& keys, absl::Span<bool> answers) const {
    return internal::QueryKeys(handle_, hasher_, keys, answers);
  }
  WORMHASH_ENTRY absl::Status MayContainHashBatch(absl::Span<const uint64_t> hashes,
                                                  absl::Span<bool> answers) const {
    return handle_.Query(internal::ArrayOfHashes(hashes), answers);
  }

  // Returns the number of rows that may be present. A null is not.
  WORMHASH_ENTRY absl::StatusOr<size_t> MayContainColumn(const KeyColumn& keys,
                                                         Answers answers) const {
    return handle_.Answer(Access::ArrayOf(keys), Access::ArrayOf(answers));
  }

  // The number of distinct keys, judged from the bits: infinity if all are set.
  // Reads the whole filter.
  double EstimatedKeyCount() const { return handle_.EstimatedKeyCount(); }

  // The chance that an absent key passes now. Reads the whole filter.
  double CurrentFpRate() const { return handle_.CurrentFpRate(); }

  Shape shape() const { return handle_.shape(); }
  uint64_t bit_count() const { return shape().bits; }
  int probe_count() const { return handle_.spec().shape.probes; }
  WORMHASH_ENTRY const Hasher& hasher() const { return hasher_; }

  // How text was turned into these keys, if the file that held the filter says.
  KeyForm key_form() const { return handle_.spec().key_form; }

  // Bit i of the filter is bit i % 64 of word i / 64.
  absl::Span<const uint64_t> words() const { return handle_.words(); }

  void Clear() { handle_.Clear().IgnoreError(); }

  // Adds the keys of a filter or view of the same shape and hasher. A view is
  // verified first. On failure, nothing has changed.
  absl::Status UnionWith(const internal::FilterOrView<SplitBlockFilter>& other) {
    return other.ApplyTo(*this, &Handle::UnionWith);
  }

  // Likewise keeps the bits that `other` has too. Every common key still passes,
  // but so many more bits stay set that EstimatedKeyCount() runs far too high.
  absl::Status IntersectWith(const internal::FilterOrView<SplitBlockFilter>& other) {
    return other.ApplyTo(*this, &Handle::IntersectWith);
  }

  // Becomes the smallest filter whose CurrentFpRate() is at most `fp_rate`, and
  // loses no key. It never grows, and fails if its rate is higher already. Not for
  // a filter in the caller's memory.
  absl::Status ShrinkToFit(double fp_rate, ParquetSizes sizes = ParquetSizes::kArrow) {
    return handle_.ShrinkToFit(fp_rate, sizes);
  }

  // Atomic and durable: whatever happens, `path` holds the old file or the new
  // one. Keeps its permissions.
  absl::Status Save(const std::string& path) const { return handle_.Save(path); }

  // The bytes that Save() writes. Equal filters give equal bytes.
  absl::StatusOr<std::string> ToBytes() const { return handle_.ToBytes(); }

  // Equal filters have the same shape, hasher and bits.
  friend bool operator==(const SplitBlockFilter& a, const SplitBlockFilter& b) {
    return Access::Equal(a, b);
  }
  friend bool operator!=(const SplitBlockFilter& a, const SplitBlockFilter& b) { return !(a == b); }

 private:
  friend struct internal::Access;
  using Access = internal::Access;
  using Layout = internal::SplitBlockLayout;
  using Handle = internal::Handle;
  static constexpr internal::ClassId kClass{Layout::kKind, internal::kHasherId<Hasher>};

  SplitBlockFilter(Handle handle, Hasher hasher)
      : handle_(std::move(handle)), hasher_(std::move(hasher)) {}

  Handle handle_;
  Hasher hasher_;
};

}  // namespace wormhash

#endif  // WORMHASH_SPLIT_BLOCK_FILTER_H_
