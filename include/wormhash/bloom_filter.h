// The standard Bloom filter: the fewest bits of any Bloom filter for a rate, at a
// cache miss for each probe. It comes in any size, so it suits tiny sets.
//
//   auto filter = wormhash::BloomFilter<>::ForCapacity(/*keys=*/1000, /*fp_rate=*/0.01);
//   filter->Insert("apple");
//   bool maybe = filter->MayContain("apple");

#ifndef WORMHASH_BLOOM_FILTER_H_
#define WORMHASH_BLOOM_FILTER_H_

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
#include "wormhash/internal/layouts/standard.h"
#include "wormhash/key_column.h"
#include "wormhash/key_form.h"
#include "wormhash/sizing.h"

namespace wormhash {

template <typename Hasher = Xxh64>
class BloomFilter {
  static_assert(internal::IsHasher<Hasher>());

 public:
  // The smallest filter that holds `keys` distinct keys at `fp_rate`.
  static absl::StatusOr<BloomFilter> ForCapacity(uint64_t keys, double fp_rate,
                                                 Hasher hasher = Hasher()) {
    return Access::Create<BloomFilter>(ShapeForCapacity(Layout::kKind, keys, fp_rate),
                                       std::move(hasher));
  }

  // The most accurate filter for `keys` distinct keys that fits in `bytes`.
  static absl::StatusOr<BloomFilter> ForMemory(uint64_t keys, uint64_t bytes,
                                               Hasher hasher = Hasher()) {
    return Access::Create<BloomFilter>(ShapeForMemory(Layout::kKind, keys, bytes),
                                       std::move(hasher));
  }

  // Rounds `bits` down to an odd number. `probes` is 1 to 64.
  static absl::StatusOr<BloomFilter> WithShape(uint64_t bits, int probes,
                                               Hasher hasher = Hasher()) {
    return Access::Create<BloomFilter>(Shape{bits, probes}, std::move(hasher));
  }

  // In the caller's memory, which must outlive the filter and have WordCount()
  // words. They are taken as they are: zeroed, or those of a filter like this one.
  static absl::StatusOr<BloomFilter> OverWords(absl::Span<uint64_t> words, Shape shape,
                                               Hasher hasher = Hasher()) {
    return Access::Over<BloomFilter>(words, shape, std::move(hasher));
  }

  // These read and check the whole of what Save() or ToBytes() wrote. The kind and
  // the hasher must match this class; the seed comes from the data.
  static absl::StatusOr<BloomFilter> Load(const std::string& path) {
    return Access::Stored<BloomFilter>(Handle::Load(path, kClass));
  }
  static absl::StatusOr<BloomFilter> FromBytes(std::string_view bytes) {
    return Access::Stored<BloomFilter>(Handle::FromBytes(bytes, kClass));
  }

  // A copy, or the reason that there is none. A plain copy for which there is no
  // memory has a bit_count() of 0 and passes every key, as does a moved-from filter.
  absl::StatusOr<BloomFilter> Clone() const {
    return Access::Wrap<BloomFilter>(handle_.Clone(), hasher_);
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
  absl::Status UnionWith(const internal::FilterOrView<BloomFilter>& other) {
    return other.ApplyTo(*this, &Handle::UnionWith);
  }

  // Likewise keeps the bits that `other` has too. Every common key still passes,
  // but so many more bits stay set that EstimatedKeyCount() runs far too high.
  absl::Status IntersectWith(const internal::FilterOrView<BloomFilter>& other) {
    return other.ApplyTo(*this, &Handle::IntersectWith);
  }

  // Atomic and durable: whatever happens, `path` holds the old file or the new
  // one. Keeps its permissions. Fails unless the hasher is a built-in one.
  absl::Status Save(const std::string& path) const { return handle_.Save(path); }

  // The bytes that Save() writes. Equal filters give equal bytes.
  absl::StatusOr<std::string> ToBytes() const { return handle_.ToBytes(); }

  // Equal filters have the same shape, hasher and bits.
  friend bool operator==(const BloomFilter& a, const BloomFilter& b) { return Access::Equal(a, b); }
  friend bool operator!=(const BloomFilter& a, const BloomFilter& b) { return !(a == b); }

 private:
  friend struct internal::Access;
  using Access = internal::Access;
  using Layout = internal::StandardLayout;
  using Handle = internal::Handle;
  static constexpr internal::ClassId kClass{Layout::kKind, internal::kHasherId<Hasher>};

  BloomFilter(Handle handle, Hasher hasher)
      : handle_(std::move(handle)), hasher_(std::move(hasher)) {}

  Handle handle_;
  Hasher hasher_;
};

}  // namespace wormhash

#endif  // WORMHASH_BLOOM_FILTER_H_
