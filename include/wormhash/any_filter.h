// A filter whose kind and hasher are known only at run time. It has the
// operations of all the typed classes, and chooses its code once for each batch.
//
//   absl::StatusOr<AnyFilter> any = AnyFilter::Load(path);
//   if (any.ok() && any->Insert("ada").ok()) std::cout << KindName(any->kind());
//   auto typed = std::move(*any).As<BlockedBloomFilter<>>();

#ifndef WORMHASH_ANY_FILTER_H_
#define WORMHASH_ANY_FILTER_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/any_filter_view.h"
#include "wormhash/any_hasher.h"
#include "wormhash/filter_type.h"
#include "wormhash/internal/access.h"
#include "wormhash/internal/batches.h"
#include "wormhash/key_column.h"

namespace wormhash {

// Which form the first bytes of a file begin, whether or not the rest is intact.
// 4096 bytes are enough.
enum class StoredForm { kNeither, kWormhash, kParquet };
StoredForm DetectStoredForm(std::string_view start);

// An operation that the kind lacks gives FailedPrecondition, and says what to do
// instead. A key that the hasher cannot take gives InvalidArgument. A moved-from
// filter, or a copy for which there was no memory, has a bit_count() of 0 and
// passes every key.
class AnyFilter {
 public:
  // The smallest filter that holds `keys` distinct keys at `fp_rate`. A growing
  // filter starts empty, and takes `keys` as its ceiling if they are more.
  static absl::StatusOr<AnyFilter> ForCapacity(uint64_t keys, double fp_rate,
                                               const FilterType& type = {},
                                               ParquetSizes sizes = ParquetSizes::kArrow);

  // An empty growing filter. No other kind can do without a capacity.
  static absl::StatusOr<AnyFilter> ForRate(double fp_rate,
                                           const FilterType& type = {FilterKind::kGrowing});

  // The most accurate filter for `keys` distinct keys that fits in `bytes`. A growing filter takes
  // `keys` as its ceiling.
  static absl::StatusOr<AnyFilter> ForMemory(uint64_t keys, uint64_t bytes,
                                             const FilterType& type = {},
                                             ParquetSizes sizes = ParquetSizes::kArrow);

  // Rounds the bits down to a size of this kind.
  static absl::StatusOr<AnyFilter> WithShape(Shape shape, const FilterType& type = {});

  // In the caller's memory, which must outlive the filter and have WordCount()
  // words. They are taken as they are: zeroed, or those of a filter like this one.
  static absl::StatusOr<AnyFilter> OverWords(absl::Span<uint64_t> words, Shape shape,
                                             const FilterType& type = {});

  // These read and check the whole of what Save(), ToBytes() or Write() wrote.
  static absl::StatusOr<AnyFilter> Load(const std::string& path);
  static absl::StatusOr<AnyFilter> FromBytes(std::string_view bytes);

  // The same from a stream. read(buffer) stores some bytes and gives their number,
  // or 0 at the end. The header bounds how much is read. With the hasher of its
  // column, a filter in Parquet's own form is read too.
  static absl::StatusOr<AnyFilter> Read(
      const std::function<absl::StatusOr<size_t>(absl::Span<char>)>& read,
      const std::optional<AnyHasher>& parquet_column = std::nullopt);

  // Parquet's own form, which does not name its column's type.
  static absl::StatusOr<AnyFilter> FromParquet(std::string_view bytes, const AnyHasher& column);

  // Loads, changes and saves a file under its FileLock, so that writers who run
  // at once lose no keys. If change() fails, the file stays as it was.
  static absl::Status Update(const std::string& path,
                             const std::function<absl::Status(AnyFilter&)>& change);

  // Takes over a typed filter with a built-in hasher. Move it in, and nothing is copied.
  template <typename Filter, typename = internal::IfBuiltIn<Filter>,
            typename = std::enable_if_t<!internal::kIsView<Filter>>>
  AnyFilter(Filter filter)  // NOLINT(google-explicit-constructor)
      : handle_(std::move(internal::Access::HandleOf(filter))) {}

  // Gives up the filter as its typed class, without a copy. If it is of another
  // class, gives FailedPrecondition and keeps it.
  template <typename Filter>
  absl::StatusOr<Filter> As() && {
    absl::Status status = handle_.CheckClass(internal::Access::Parts<Filter>::kClass);
    if (!status.ok()) return status;
    return internal::Access::Stored<Filter>(std::move(handle_));
  }

  // A copy, or the reason that there is none.
  absl::StatusOr<AnyFilter> Clone() const;

  template <typename Key>
  absl::Status Insert(const Key& key) {
    const absl::StatusOr<uint64_t> hash = hasher().Hash(key);
    return hash.ok() ? InsertHash(*hash) : hash.status();
  }
  absl::Status InsertHash(uint64_t hash) { return handle_.InsertHash(hash); }

  // Inserts the key, and gives true if it is certainly new. Not for a cuckoo filter.
  template <typename Key>
  absl::StatusOr<bool> InsertIfNew(const Key& key) {
    const absl::StatusOr<uint64_t> hash = hasher().Hash(key);
    return hash.ok() ? InsertHashIfNew(*hash) : hash.status();
  }
  absl::StatusOr<bool> InsertHashIfNew(uint64_t hash) { return handle_.InsertHashIfNew(hash); }

  // Any contiguous range of keys. If the filter runs out of room, the keys before
  // that one stay in.
  template <typename Keys>
  absl::Status InsertBatch(const Keys& keys) {
    return internal::InsertKeys(handle_, hasher(), keys);
  }
  absl::Status InsertHashBatch(absl::Span<const uint64_t> hashes);
  absl::Status InsertColumn(const KeyColumn& keys);

  // InsertIfNew() for each row in turn. Returns the number of new ones.
  absl::StatusOr<size_t> InsertColumnIfNew(const KeyColumn& keys, Answers are_new);

  // Cuckoo only: removes one copy, and says whether there was one. Erase only
  // what you inserted.
  template <typename Key>
  absl::StatusOr<bool> Erase(const Key& key) {
    const absl::StatusOr<uint64_t> hash = hasher().Hash(key);
    return hash.ok() ? EraseHash(*hash) : hash.status();
  }
  absl::StatusOr<bool> EraseHash(uint64_t hash) { return handle_.Erase(hash); }

  // These turn text into keys in the filter's key_form(), as the command does. Text that spells no
  // key gives InvalidArgument, and changes nothing.
  absl::Status InsertText(std::string_view text);
  absl::Status InsertTextColumn(const KeyColumn& texts);
  absl::StatusOr<bool> EraseText(std::string_view text);

  // Says how text was turned into the keys that are here. It changes no bit.
  absl::Status SetKeyForm(KeyForm form) { return handle_.SetKeyForm(form); }

  absl::Status Clear() { return handle_.Clear(); }

  // `other` is any filter or view of the same type and shape. A view is verified
  // first. A union adds its keys; an intersection keeps every common key.
  absl::Status UnionWith(const AnyFilterView& other);
  absl::Status IntersectWith(const AnyFilterView& other);

  // Sectorized and split-block only: becomes the smallest filter whose
  // CurrentFpRate() is at most `fp_rate`, and loses no key.
  absl::Status ShrinkToFit(double fp_rate, ParquetSizes sizes = ParquetSizes::kArrow) {
    return handle_.ShrinkToFit(fp_rate, sizes);
  }

  // Whether every key that passes `other` passes this filter too.
  absl::StatusOr<bool> Includes(const AnyFilterView& other) const;

  // False means that the key was never inserted. A key that the hasher cannot
  // take gives true; the batch calls report it as an error.
  template <typename Key>
  bool MayContain(const Key& key) const {
    return handle_.ContainsKey(internal::OneKey(internal::PlainKey(key)));
  }
  bool MayContainHash(uint64_t hash) const { return handle_.Contains(hash); }

  // Starts to fetch what MayContainHash(hash) will read.
  void PrefetchHash(uint64_t hash) const { handle_.Prefetch(hash); }

  // Sets answers[i] to MayContain(keys[i]), for any contiguous range of keys. On
  // failure, every answer is true.
  template <typename Keys>
  absl::Status MayContainBatch(const Keys& keys, absl::Span<bool> answers) const {
    return internal::QueryKeys(handle_, hasher(), keys, answers);
  }
  absl::Status MayContainHashBatch(absl::Span<const uint64_t> hashes,
                                   absl::Span<bool> answers) const;

  // Returns the number of rows that may be present.
  absl::StatusOr<size_t> MayContainColumn(const KeyColumn& keys, Answers answers) const;

  // These two turn text into keys in the filter's key_form(), as the command does. Text that spells
  // no key gives true, and is an error in a column.
  bool MayContainText(std::string_view text) const { return handle_.ContainsText(text); }
  absl::StatusOr<size_t> MayContainTextColumn(const KeyColumn& texts, Answers answers) const {
    return handle_.AnswerText(texts, internal::Access::ArrayOf(answers));
  }

  // The distinct keys, judged from the bits, and the chance that an absent key
  // passes now. Each may read the whole filter.
  double EstimatedKeyCount() const { return handle_.EstimatedKeyCount(); }
  double CurrentFpRate() const { return handle_.CurrentFpRate(); }

  FilterType type() const { return internal::TypeOfSpec(handle_.spec()); }
  FilterKind kind() const { return handle_.spec().kind; }
  AnyHasher hasher() const { return internal::Access::HasherFrom(handle_.spec().hasher); }
  KeyForm key_form() const { return handle_.spec().key_form; }
  Shape shape() const { return handle_.shape(); }
  uint64_t bit_count() const { return shape().bits; }
  int probe_count() const { return handle_.spec().shape.probes; }

  // Empty for a growing filter, which is not one array.
  absl::Span<const uint64_t> words() const { return handle_.words(); }

  // Atomic and durable: whatever happens, `path` holds the old file or the new one.
  absl::Status Save(const std::string& path) const { return handle_.Save(path); }

  // The bytes that Save() writes, whole or in pieces. Equal filters give equal bytes.
  absl::StatusOr<std::string> ToBytes() const { return handle_.ToBytes(); }
  absl::Status Write(const std::function<absl::Status(std::string_view)>& write) const {
    return handle_.Write(write);
  }

  // Split-block only: Parquet's own form.
  absl::StatusOr<std::string> ToParquet() const { return handle_.ToParquet(); }
  absl::Status SaveParquet(const std::string& path) const;

  // Equal filters have the same type, shape and bits.
  friend bool operator==(const AnyFilter& a, const AnyFilter& b) {
    return a.handle_.Equals(b.handle_);
  }
  friend bool operator!=(const AnyFilter& a, const AnyFilter& b) { return !(a == b); }

 private:
  friend struct internal::Access;

  explicit AnyFilter(internal::Handle handle) : handle_(std::move(handle)) {}

  internal::Handle handle_;
};

}  // namespace wormhash

#endif  // WORMHASH_ANY_FILTER_H_
