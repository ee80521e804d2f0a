// A filter for a stream of unknown length. It starts at a few hundred bytes, grows
// with its keys, and keeps its rate up to a ceiling of 2^32 keys or another of yours.
//
//   auto seen = wormhash::GrowingFilter<>::ForRate(/*fp_rate=*/1e-6);
//   absl::StatusOr<bool> is_new = seen->InsertIfNew("apple");
//
// A key takes about log2(ceiling / (fp_rate * keys)) + 3.5 bits. The rate is
// fp_rate * keys / ceiling or less, so past the ceiling it rises, but no key is lost.

#ifndef WORMHASH_GROWING_FILTER_H_
#define WORMHASH_GROWING_FILTER_H_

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
#include "wormhash/key_column.h"
#include "wormhash/key_form.h"
#include "wormhash/sizing.h"

namespace wormhash {

template <typename Hasher = Xxh64>
class GrowingFilter {
  static_assert(internal::IsHasher<Hasher>());

 public:
  // An empty filter, whose rate holds up to kDefaultCeiling keys.
  static absl::StatusOr<GrowingFilter> ForRate(double fp_rate, Hasher hasher = Hasher()) {
    return WithCeiling(kDefaultCeiling, fp_rate, std::move(hasher));
  }

  // The same up to `keys`. Each halving of them saves a bit a key. If a 64-bit hash
  // cannot keep the rate so far, the error names the ceiling that would do.
  static absl::StatusOr<GrowingFilter> WithCeiling(uint64_t keys, double fp_rate,
                                                   Hasher hasher = Hasher()) {
    internal::Spec spec = Access::SpecOf<GrowingFilter>({}, hasher);
    spec.ceiling = keys;
    return Access::Wrap<GrowingFilter>(Handle::ForCapacity(spec, 0, fp_rate), std::move(hasher));
  }

  // These read and check the whole of what Save() or ToBytes() wrote. The kind and
  // the hasher must match this class; the seed comes from the data.
  static absl::StatusOr<GrowingFilter> Load(const std::string& path) {
    return Access::Stored<GrowingFilter>(Handle::Load(path, kClass));
  }
  static absl::StatusOr<GrowingFilter> FromBytes(std::string_view bytes) {
    return Access::Stored<GrowingFilter>(Handle::FromBytes(bytes, kClass));
  }

  // A copy, or the reason that there is none. A plain copy for which there is no
  // memory has a bit_count() of 0 and passes every key, as does a moved-from filter.
  absl::StatusOr<GrowingFilter> Clone() const {
    return Access::Wrap<GrowingFilter>(handle_.Clone(), hasher_);
  }

  // An insert fails only if memory runs out. It then gives ResourceExhausted, and
  // every earlier key is still there.
  template <typename Key>
  WORMHASH_ENTRY absl::Status Insert(const Key& key) {
    return InsertHash(hasher_(key));
  }
  WORMHASH_ENTRY absl::Status InsertHash(uint64_t hash) { return handle_.InsertHash(hash); }

  // Inserts the key, and gives true if it is certainly new.
  template <typename Key>
  WORMHASH_ENTRY absl::StatusOr<bool> InsertIfNew(const Key& key) {
    return InsertHashIfNew(hasher_(key));
  }
  WORMHASH_ENTRY absl::StatusOr<bool> InsertHashIfNew(uint64_t hash) {
    return handle_.InsertHashIfNew(hash);
  }

  // Any contiguous range of keys.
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

  // Starts to fetch what MayContainHash(hash) will read first, so that a caller can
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

  // The distinct keys, less those that were false positives when they came.
  double EstimatedKeyCount() const { return handle_.EstimatedKeyCount(); }

  // The chance that an absent key passes now.
  double CurrentFpRate() const { return handle_.CurrentFpRate(); }

  // Its bits are those of the stored filter, and counting them reads the index.
  Shape shape() const { return handle_.shape(); }
  uint64_t bit_count() const { return shape().bits; }
  int probe_count() const { return handle_.spec().shape.probes; }
  uint64_t ceiling() const { return handle_.spec().ceiling; }
  WORMHASH_ENTRY const Hasher& hasher() const { return hasher_; }

  // How text was turned into these keys, if the file that held the filter says.
  KeyForm key_form() const { return handle_.spec().key_form; }

  // Also gives back the memory.
  void Clear() { handle_.Clear().IgnoreError(); }

  // `other` is a filter or view of any size, made with the same options. A view is
  // verified first. If memory runs out, the work is left half done: a union has lost
  // none of its own keys, and an intersection none of the common ones.
  absl::Status UnionWith(const internal::FilterOrView<GrowingFilter>& other) {
    return other.ApplyTo(*this, &Handle::UnionWith);
  }
  absl::Status IntersectWith(const internal::FilterOrView<GrowingFilter>& other) {
    return other.ApplyTo(*this, &Handle::IntersectWith);
  }

  // Atomic and durable: whatever happens, `path` holds the old file or the new
  // one. Keeps its permissions. Fails unless the hasher is a built-in one.
  absl::Status Save(const std::string& path) const { return handle_.Save(path); }

  // The bytes that Save() writes. Equal filters give equal bytes.
  absl::StatusOr<std::string> ToBytes() const { return handle_.ToBytes(); }

  // Equal filters have the same options and keys, in whatever order those came.
  friend bool operator==(const GrowingFilter& a, const GrowingFilter& b) {
    return Access::Equal(a, b);
  }
  friend bool operator!=(const GrowingFilter& a, const GrowingFilter& b) { return !(a == b); }

 private:
  friend struct internal::Access;
  using Access = internal::Access;
  using Layout = internal::CompiledLayout<FilterKind::kGrowing>;
  using Handle = internal::Handle;
  static constexpr internal::ClassId kClass{Layout::kKind, internal::kHasherId<Hasher>};

  GrowingFilter(Handle handle, Hasher hasher)
      : handle_(std::move(handle)), hasher_(std::move(hasher)) {}

  Handle handle_;
  Hasher hasher_;
};

}  // namespace wormhash

#endif  // WORMHASH_GROWING_FILTER_H_
