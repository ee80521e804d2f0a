// A stored filter, queried where it lies: in a buffer or a mapped file.
//
//   auto view = FilterView<BlockedBloomFilter<>>::Map("users.worm");
//   if (view.ok() && view->MayContain("ada")) ...

#ifndef WORMHASH_FILTER_VIEW_H_
#define WORMHASH_FILTER_VIEW_H_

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

// Opening checks the header and the length, in constant time. Damaged bits give
// wrong answers, but never a bad read; Verify() finds them. Copies are cheap and
// share the bytes.
template <typename Filter>
class FilterView {
  using Hasher = internal::Access::HasherOf<Filter>;

 public:
  // `bytes` must outlive the view. They may lie at any address; 64-byte alignment is fastest.
  static absl::StatusOr<FilterView> FromBytes(std::string_view bytes) {
    return Access::Stored<FilterView>(Handle::View(bytes, kClass));
  }

  // The view keeps the old contents if Save() replaces the file. Overwriting or
  // truncating the file in place can crash the reader, as with any mapping.
  static absl::StatusOr<FilterView> Map(const std::string& path) {
    return Access::Stored<FilterView>(Handle::Map(path, kClass));
  }

  // Reads all the bits and compares them with their checksum.
  absl::Status Verify() const { return handle_.Verify(); }

  // False means that the key was never inserted.
  template <typename Key>
  WORMHASH_ENTRY bool MayContain(const Key& key) const {
    return internal::QueryKey<Layout, true>(handle_, hasher_, key);
  }
  WORMHASH_ENTRY bool MayContainHash(uint64_t hash) const {
    return internal::QueryHash<Layout, true>(handle_, hash);
  }

  // Starts to fetch what MayContainHash(hash) will read, so that a caller can
  // overlap the cache misses of many filters.
  WORMHASH_ENTRY void PrefetchHash(uint64_t hash) const {
    internal::PrefetchHash<Layout, true>(handle_, hash);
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

  // As the filter counts its keys. May read all the bits, and does not verify them.
  double EstimatedKeyCount() const { return handle_.EstimatedKeyCount(); }

  // The chance that an absent key passes, likewise.
  double CurrentFpRate() const { return handle_.CurrentFpRate(); }

  Shape shape() const { return handle_.shape(); }
  uint64_t bit_count() const { return shape().bits; }
  int probe_count() const { return handle_.spec().shape.probes; }
  WORMHASH_ENTRY const Hasher& hasher() const { return hasher_; }

  // How text was turned into these keys, if the file that held the filter says.
  KeyForm key_form() const { return handle_.spec().key_form; }

  // Empty if the bytes are not aligned to 8.
  absl::Span<const uint64_t> words() const { return handle_.words(); }

 private:
  friend struct internal::Access;
  using Access = internal::Access;
  using Layout = Access::LayoutOf<Filter>;
  using Handle = internal::Handle;
  static constexpr internal::ClassId kClass{Layout::kKind, internal::kHasherId<Hasher>};

  FilterView(Handle handle, Hasher hasher)
      : handle_(std::move(handle)), hasher_(std::move(hasher)) {}

  Handle handle_;
  Hasher hasher_;
};

}  // namespace wormhash

#endif  // WORMHASH_FILTER_VIEW_H_
