// The ribbon filter: the smallest, within about 1% of the log2(1 / rate) bits a key
// that any filter needs. It is built once from all its keys, and never changed.
//
//   auto filter = wormhash::RibbonFilter<>::FromKeys(keys, /*fp_rate=*/0.01);
//   bool maybe = filter->MayContain("apple");
//
// For keys that are not all in memory at once, use FilterBuilder<RibbonFilter<>>.

#ifndef WORMHASH_RIBBON_FILTER_H_
#define WORMHASH_RIBBON_FILTER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/build_options.h"
#include "wormhash/filter_builder.h"
#include "wormhash/hashers.h"
#include "wormhash/internal/access.h"
#include "wormhash/internal/batches.h"
#include "wormhash/internal/inline.h"
#include "wormhash/key_column.h"
#include "wormhash/key_form.h"
#include "wormhash/sizing.h"

namespace wormhash {

template <typename Hasher = Xxh64>
class RibbonFilter {
  static_assert(internal::IsHasher<Hasher>());

 public:
  // From any contiguous range of keys, which may be empty or have repeats. The rate
  // is at most `fp_rate`, which is at least 2^-39. The bytes depend only on the set
  // of keys, the rate and the hasher.
  template <typename Keys>
  static absl::StatusOr<RibbonFilter> FromKeys(const Keys& keys, double fp_rate,
                                               Hasher hasher = Hasher(),
                                               const BuildOptions& options = {}) {
    FilterBuilder<RibbonFilter> builder(std::move(hasher));
    builder.AddBatch(keys);
    return std::move(builder).Build(fp_rate, options);
  }

  // Here and below, a hash is hasher()(key), or any other 64-bit hash that is used
  // consistently.
  static absl::StatusOr<RibbonFilter> FromHashes(absl::Span<const uint64_t> hashes, double fp_rate,
                                                 Hasher hasher = Hasher(),
                                                 const BuildOptions& options = {}) {
    FilterBuilder<RibbonFilter> builder(std::move(hasher));
    builder.AddHashBatch(hashes);
    return std::move(builder).Build(fp_rate, options);
  }

  // These read and check the whole of what Save() or ToBytes() wrote. The kind and
  // the hasher must match this class; the seed comes from the data.
  static absl::StatusOr<RibbonFilter> Load(const std::string& path) {
    return Access::Stored<RibbonFilter>(Handle::Load(path, kClass));
  }
  static absl::StatusOr<RibbonFilter> FromBytes(std::string_view bytes) {
    return Access::Stored<RibbonFilter>(Handle::FromBytes(bytes, kClass));
  }

  // A copy, or the reason that there is none. A plain copy for which there is no
  // memory has a bit_count() of 0 and passes every key, as does a moved-from filter.
  absl::StatusOr<RibbonFilter> Clone() const {
    return Access::Wrap<RibbonFilter>(handle_.Clone(), hasher_);
  }

  // False means that the key was not among those that it was built from.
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

  // The exact number of distinct hashes that it was built from.
  double EstimatedKeyCount() const { return handle_.EstimatedKeyCount(); }

  // The chance that an absent key passes.
  double CurrentFpRate() const { return handle_.CurrentFpRate(); }

  Shape shape() const { return handle_.shape(); }
  uint64_t bit_count() const { return shape().bits; }
  WORMHASH_ENTRY const Hasher& hasher() const { return hasher_; }

  // How text was turned into these keys, if the file that held the filter says.
  KeyForm key_form() const { return handle_.spec().key_form; }

  // The payload of its file.
  absl::Span<const uint64_t> words() const { return handle_.words(); }

  // Atomic and durable: whatever happens, `path` holds the old file or the new
  // one. Keeps its permissions. Fails unless the hasher is a built-in one.
  absl::Status Save(const std::string& path) const { return handle_.Save(path); }

  // The bytes that Save() writes. Equal filters give equal bytes.
  absl::StatusOr<std::string> ToBytes() const { return handle_.ToBytes(); }

  // Equal filters have the same shape, hasher and bits.
  friend bool operator==(const RibbonFilter& a, const RibbonFilter& b) {
    return Access::Equal(a, b);
  }
  friend bool operator!=(const RibbonFilter& a, const RibbonFilter& b) { return !(a == b); }

 private:
  friend struct internal::Access;
  using Access = internal::Access;
  using Layout = internal::CompiledLayout<FilterKind::kRibbon>;
  using Handle = internal::Handle;
  static constexpr internal::ClassId kClass{Layout::kKind, internal::kHasherId<Hasher>};

  RibbonFilter(Handle handle, Hasher hasher)
      : handle_(std::move(handle)), hasher_(std::move(hasher)) {}

  Handle handle_;
  Hasher hasher_;
};

}  // namespace wormhash

#endif  // WORMHASH_RIBBON_FILTER_H_
