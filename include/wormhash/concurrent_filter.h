// A Bloom filter that many threads may insert into and query at once, without
// locks. It ends with the bits of a serial build.
//
//   ConcurrentFilter shared(*std::move(filter));
//   ...  // threads call shared.Insert() and shared.MayContain()
//   auto done = std::move(shared).Release();
//
// Memory order: a query returns true if an insert of its key happens before it.
// Queries are relaxed, so a true answer publishes none of the inserting
// thread's other writes, and a query that races with the insert may go either
// way. Threads that only query can share a plain filter instead.

#ifndef WORMHASH_CONCURRENT_FILTER_H_
#define WORMHASH_CONCURRENT_FILTER_H_

#include <cstddef>
#include <cstdint>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/internal/access.h"
#include "wormhash/internal/atomic_probes.h"
#include "wormhash/internal/batches.h"
#include "wormhash/internal/inline.h"
#include "wormhash/key_column.h"

namespace wormhash {

// The inserts and queries are those of `Filter`, which is one of the Bloom filters.
template <typename Filter>
class ConcurrentFilter {
  using Access = internal::Access;
  using Probes = internal::AtomicProbes<Access::LayoutOf<Filter>>;
  static_assert(!internal::kIsView<Filter>, "a view is read-only; threads can share it as it is");
  static_assert(
      Access::LayoutOf<Filter>::kOnlySetsBits,
      "only a Bloom filter can take inserts from several threads; the others need a lock");

 public:
  explicit ConcurrentFilter(Filter filter) : filter_(std::move(filter)) {}
  ConcurrentFilter(ConcurrentFilter&&) noexcept = default;
  ConcurrentFilter& operator=(ConcurrentFilter&&) noexcept = default;

  template <typename Key>
  WORMHASH_ENTRY void Insert(const Key& key) {
    InsertHash(hasher()(key));
  }
  WORMHASH_ENTRY void InsertHash(uint64_t hash) { Probes::Insert(handle().geometry(), hash); }

  // At most one caller is ever told that a key is new. If another key sets this
  // one's last missing bit at the same moment, none is.
  template <typename Key>
  WORMHASH_ENTRY bool InsertIfNew(const Key& key) {
    return InsertHashIfNew(hasher()(key));
  }
  WORMHASH_ENTRY bool InsertHashIfNew(uint64_t hash) {
    return Probes::Insert(handle().geometry(), hash) || handle().is_hollow();
  }

  template <typename Keys>
  WORMHASH_ENTRY void InsertBatch(const Keys& keys) {
    internal::InsertKeys(Access::HandleOf(filter_), hasher(), keys, kShared).IgnoreError();
  }
  WORMHASH_ENTRY void InsertHashBatch(absl::Span<const uint64_t> hashes) {
    InsertColumn(KeyColumn::OfHashes(hashes)).IgnoreError();
  }
  WORMHASH_ENTRY absl::Status InsertColumn(const KeyColumn& keys) {
    return Access::HandleOf(filter_).Insert(Access::ArrayOf(keys), kShared);
  }

  template <typename Key>
  WORMHASH_ENTRY bool MayContain(const Key& key) const {
    return internal::QueryKey<Probes>(handle(), hasher(), key);
  }
  WORMHASH_ENTRY bool MayContainHash(uint64_t hash) const {
    return Probes::Contains(handle().geometry(), hash);
  }
  WORMHASH_ENTRY void PrefetchHash(uint64_t hash) const { filter_.PrefetchHash(hash); }

  template <typename Keys>
  WORMHASH_ENTRY absl::Status MayContainBatch(const Keys& keys, absl::Span<bool> answers) const {
    return internal::QueryKeys(handle(), hasher(), keys, answers, kShared);
  }
  WORMHASH_ENTRY absl::Status MayContainHashBatch(absl::Span<const uint64_t> hashes,
                                                  absl::Span<bool> answers) const {
    return handle().Query(internal::ArrayOfHashes(hashes), answers, kShared);
  }
  WORMHASH_ENTRY absl::StatusOr<size_t> MayContainColumn(const KeyColumn& keys,
                                                         Answers answers) const {
    return handle().Answer(Access::ArrayOf(keys), Access::ArrayOf(answers), kShared);
  }

  // A plain copy with every key whose insert happens before this call. Other
  // threads may carry on.
  absl::StatusOr<Filter> Snapshot() const {
    return Access::Wrap<Filter>(handle().Clone(kShared), hasher());
  }

  // Gives the filter back, once no other thread uses it.
  Filter Release() && { return std::move(filter_); }

  WORMHASH_ENTRY const Access::HasherOf<Filter>& hasher() const { return filter_.hasher(); }

 private:
  static constexpr internal::Sharing kShared = internal::Sharing::kConcurrent;

  WORMHASH_INLINE const internal::Handle& handle() const { return Access::HandleOf(filter_); }

  Filter filter_;
};

}  // namespace wormhash

#endif  // WORMHASH_CONCURRENT_FILTER_H_
