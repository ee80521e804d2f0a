// A Bloom filter that many threads may insert into and query at once, without
// locks. It ends with the bits of a serial build.
//
//   ConcurrentFilter shared(*std::move(filter));
//   ...  // threads call shared.Insert() and shared.MayContain()
//   auto done = std::move(shared).Release();
//
// Memory order: a query returns true if an insert of its key happens before it.
// All accesses are relaxed, so a true answer publishes none of the inserting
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
#include "wormhash/internal/atomic_probes.h"
#include "wormhash/internal/filter_reader.h"
#include "wormhash/internal/inline.h"

namespace wormhash {

template <typename Filter>
class ConcurrentFilter {
  using Layout = internal::FilterAccess::Layout<Filter>;
  using Probes = internal::AtomicProbes<Layout>;
  static_assert(Layout::kKind != FilterKind::kCuckoo,
                "a cuckoo filter moves its keys, so it needs a lock");

 public:
  explicit ConcurrentFilter(Filter filter) : filter_(std::move(filter)) {}
  ConcurrentFilter(ConcurrentFilter&&) noexcept = default;
  ConcurrentFilter& operator=(ConcurrentFilter&&) noexcept = default;

  template <typename Key>
  WORMHASH_INLINE void Insert(const Key& key) {
    InsertHash(hasher()(key));
  }
  WORMHASH_INLINE void InsertHash(uint64_t hash) { Probes::Insert(geometry(), hash); }

  // At most one caller is ever told that a key is new.
  template <typename Key>
  WORMHASH_INLINE bool InsertIfNew(const Key& key) {
    return InsertHashIfNew(hasher()(key));
  }
  WORMHASH_INLINE bool InsertHashIfNew(uint64_t hash) { return Probes::Insert(geometry(), hash); }

  template <typename Keys>
  WORMHASH_INLINE void InsertBatch(const Keys& keys) {
    internal::AtomicBatch<Layout>::Insert(geometry(), internal::StreamOfKeys(hasher(), keys));
  }
  WORMHASH_INLINE void InsertHashBatch(absl::Span<const uint64_t> hashes) {
    internal::AtomicBatch<Layout>::Insert(geometry(), internal::StreamOfHashes(hashes));
  }

  template <typename Key>
  WORMHASH_INLINE bool MayContain(const Key& key) const {
    return MayContainHash(hasher()(key));
  }
  WORMHASH_INLINE bool MayContainHash(uint64_t hash) const {
    return Probes::Contains(geometry(), hash);
  }

  template <typename Keys>
  WORMHASH_INLINE absl::Status MayContainBatch(const Keys& keys, absl::Span<bool> answers) const {
    return internal::AtomicBatch<Layout>::Query(geometry(), internal::StreamOfKeys(hasher(), keys),
                                                answers);
  }
  WORMHASH_INLINE absl::Status MayContainHashBatch(absl::Span<const uint64_t> hashes,
                                                   absl::Span<bool> answers) const {
    return internal::AtomicBatch<Layout>::Query(geometry(), internal::StreamOfHashes(hashes),
                                                answers);
  }

  // A plain copy with every key whose insert happens before this call. Other
  // threads may carry on.
  absl::StatusOr<Filter> Snapshot() const {
    absl::StatusOr<internal::Table> copy =
        internal::AtomicClone(internal::FilterAccess::TableOf(filter_));
    if (!copy.ok()) return copy.status();
    return Filter(*std::move(copy), hasher());
  }

  // Gives the filter back, once no other thread uses it.
  Filter Release() && { return std::move(filter_); }

  WORMHASH_INLINE const internal::FilterAccess::Hasher<Filter>& hasher() const {
    return filter_.hasher();
  }

 private:
  WORMHASH_INLINE const internal::Geometry& geometry() const {
    return internal::FilterAccess::TableOf(filter_).geometry();
  }

  Filter filter_;
};

}  // namespace wormhash

#endif  // WORMHASH_CONCURRENT_FILTER_H_
