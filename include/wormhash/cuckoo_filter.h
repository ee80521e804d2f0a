// A cuckoo filter on worm hashing: keys can be erased, and at low rates it is
// smaller than a Bloom filter.
//
//   auto filter = wormhash::CuckooFilter<>::ForCapacity(/*keys=*/1000, /*fp_rate=*/0.001);
//   absl::Status had_room = filter->Insert("apple");
//   bool was_there = filter->Erase("apple");

#ifndef WORMHASH_CUCKOO_FILTER_H_
#define WORMHASH_CUCKOO_FILTER_H_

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
#include "wormhash/internal/layouts/cuckoo.h"
#include "wormhash/key_column.h"
#include "wormhash/key_form.h"
#include "wormhash/sizing.h"

namespace wormhash {

template <typename Hasher = Xxh64>
class CuckooFilter {
  static_assert(internal::IsHasher<Hasher>());

 public:
  // The smallest filter that holds `keys` distinct keys at `fp_rate`.
  static absl::StatusOr<CuckooFilter> ForCapacity(uint64_t keys, double fp_rate,
                                                  Hasher hasher = Hasher()) {
    return Access::Create<CuckooFilter>(ShapeForCapacity(Layout::kKind, keys, fp_rate),
                                        std::move(hasher));
  }

  // The most accurate filter for `keys` distinct keys that fits in `bytes`.
  static absl::StatusOr<CuckooFilter> ForMemory(uint64_t keys, uint64_t bytes,
                                                Hasher hasher = Hasher()) {
    return Access::Create<CuckooFilter>(ShapeForMemory(Layout::kKind, keys, bytes),
                                        std::move(hasher));
  }

  // Rounds `bits` down to an odd number of buckets of four fingerprints.
  // `fingerprint_bits` is 8 to 32.
  static absl::StatusOr<CuckooFilter> WithShape(uint64_t bits, int fingerprint_bits,
                                                Hasher hasher = Hasher()) {
    return Access::Create<CuckooFilter>(Shape{bits, 2, fingerprint_bits}, std::move(hasher));
  }

  // In the caller's memory, which must outlive the filter and have WordCount()
  // words. They are taken as they are: zeroed, or those of a filter like this one.
  static absl::StatusOr<CuckooFilter> OverWords(absl::Span<uint64_t> words, Shape shape,
                                                Hasher hasher = Hasher()) {
    return Access::Over<CuckooFilter>(words, shape, std::move(hasher));
  }

  // These read and check the whole of what Save() or ToBytes() wrote. The kind and
  // the hasher must match this class; the seed comes from the data.
  static absl::StatusOr<CuckooFilter> Load(const std::string& path) {
    return Access::Stored<CuckooFilter>(Handle::Load(path, kClass));
  }
  static absl::StatusOr<CuckooFilter> FromBytes(std::string_view bytes) {
    return Access::Stored<CuckooFilter>(Handle::FromBytes(bytes, kClass));
  }

  // A copy, or the reason that there is none. A plain copy for which there is no
  // memory has a bit_count() of 0 and passes every key, as does a moved-from filter.
  absl::StatusOr<CuckooFilter> Clone() const {
    return Access::Wrap<CuckooFilter>(handle_.Clone(), hasher_);
  }

  // Stores one more copy of the key; there is room for eight, or rarely four.
  // Without room, returns ResourceExhausted and changes nothing.
  template <typename Key>
  WORMHASH_ENTRY absl::Status Insert(const Key& key) {
    return InsertHash(hasher_(key));
  }
  WORMHASH_ENTRY absl::Status InsertHash(uint64_t hash) { return handle_.InsertHash(hash); }

  // Stops at the first key without room and gives its index in the message. The
  // keys before it stay in.
  template <typename Keys>
  WORMHASH_ENTRY absl::Status InsertBatch(const Keys& keys) {
    return internal::InsertKeys(handle_, hasher_, keys);
  }
  WORMHASH_ENTRY absl::Status InsertHashBatch(absl::Span<const uint64_t> hashes) {
    return handle_.Insert(internal::ArrayOfHashes(hashes));
  }

  // Skips the rows that are null. A bad column changes nothing.
  WORMHASH_ENTRY absl::Status InsertColumn(const KeyColumn& keys) {
    return handle_.Insert(Access::ArrayOf(keys));
  }

  // Removes one copy, and says whether there was one. Erase only what you
  // inserted: erasing a false positive removes the key that it collides with.
  template <typename Key>
  WORMHASH_ENTRY bool Erase(const Key& key) {
    return EraseHash(hasher_(key));
  }
  WORMHASH_ENTRY bool EraseHash(uint64_t hash) { return handle_.Erase(hash).value_or(false); }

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

  // The exact number of entries. Reads the whole filter.
  double EstimatedKeyCount() const { return handle_.EstimatedKeyCount(); }

  // The chance that an absent key passes now. Reads the whole filter.
  double CurrentFpRate() const { return handle_.CurrentFpRate(); }

  Shape shape() const { return handle_.shape(); }
  uint64_t bit_count() const { return shape().bits; }
  int probe_count() const { return handle_.spec().shape.probes; }
  int fingerprint_bits() const { return shape().fingerprint_bits; }
  WORMHASH_ENTRY const Hasher& hasher() const { return hasher_; }

  // How text was turned into these keys, if the file that held the filter says.
  KeyForm key_form() const { return handle_.spec().key_form; }

  // Bit i of the filter is bit i % 64 of word i / 64.
  absl::Span<const uint64_t> words() const { return handle_.words(); }

  void Clear() { handle_.Clear().IgnoreError(); }

  // Adds the keys of a filter or view of the same shape and hasher. A view is
  // verified first. On failure, nothing has changed.
  absl::Status UnionWith(const internal::FilterOrView<CuckooFilter>& other) {
    return other.ApplyTo(*this, &Handle::UnionWith);
  }

  // Atomic and durable: whatever happens, `path` holds the old file or the new
  // one. Keeps its permissions. Fails unless the hasher is a built-in one.
  absl::Status Save(const std::string& path) const { return handle_.Save(path); }

  // The bytes that Save() writes. Equal filters give equal bytes.
  absl::StatusOr<std::string> ToBytes() const { return handle_.ToBytes(); }

  // Equal filters have the same shape, hasher and bits, which depend on the order
  // of the inserts.
  friend bool operator==(const CuckooFilter& a, const CuckooFilter& b) {
    return Access::Equal(a, b);
  }
  friend bool operator!=(const CuckooFilter& a, const CuckooFilter& b) { return !(a == b); }

 private:
  friend struct internal::Access;
  using Access = internal::Access;
  using Layout = internal::CuckooLayout;
  using Handle = internal::Handle;
  static constexpr internal::ClassId kClass{Layout::kKind, internal::kHasherId<Hasher>};

  CuckooFilter(Handle handle, Hasher hasher)
      : handle_(std::move(handle)), hasher_(std::move(hasher)) {}

  Handle handle_;
  Hasher hasher_;
};

}  // namespace wormhash

#endif  // WORMHASH_CUCKOO_FILTER_H_
