// A Bloom filter that many threads may insert into and query at once, without locks. Its final bits
// are the same as if one thread had inserted all the keys.
//
//   wormhash::ConcurrentFilter shared(std::move(bloom));
//   shared.Insert("apple");  // Any thread may call this, and MayContain().
//   auto done = std::move(shared).Release();
//
// Memory order: a query returns true if an insert of its key happens before it. Queries use relaxed
// loads, so a true answer does not make the inserting thread's other writes visible, and a query
// that races with the insert may return either answer. Threads that only query can share a plain
// filter instead.

#ifndef WORMHASH_CONCURRENT_FILTER_H_
#define WORMHASH_CONCURRENT_FILTER_H_

#include <utility>

#include "wormhash/filter_base.h"
#include "wormhash/internal/atomic_probes.h"

namespace wormhash {

namespace internal {
template <typename Layout>
inline constexpr Sharing kSharingOf<AtomicProbes<Layout>> = Sharing::kConcurrent;
template <typename Filter>
using AtomicProbesOf = AtomicProbes<Access::LayoutOf<Filter>>;
}  // namespace internal

// `Filter` is one of the Bloom filters.
template <typename Filter>
class ConcurrentFilter
    : public BloomFilterBase<ConcurrentFilter<Filter>, internal::AtomicProbesOf<Filter>,
                             internal::Access::HasherOf<Filter>> {
  using Access = internal::Access;
  using Base =
      BloomFilterBase<ConcurrentFilter, internal::AtomicProbesOf<Filter>, Access::HasherOf<Filter>>;
  static_assert(!internal::kIsView<Filter>, "a view is read-only; threads can share it as it is");
  static_assert(
      Access::LayoutOf<Filter>::kOnlySetsBits,
      "only a Bloom filter can take inserts from several threads; the others need a lock");

 public:
  explicit ConcurrentFilter(Filter filter)
      : Base(std::move(Access::HandleOf(filter)), filter.hasher()) {}
  ConcurrentFilter(ConcurrentFilter&&) noexcept = default;
  ConcurrentFilter& operator=(ConcurrentFilter&&) noexcept = default;

  // Returns a copy as a plain `Filter`. It has every key whose insert happens before this call.
  // Other threads may keep inserting and querying during the call.
  absl::StatusOr<Filter> Snapshot() const {
    return Access::Wrap<Filter>(this->handle_.Clone(Base::kSharing), hasher());
  }

  // Moves the underlying filter out and returns it. No other thread may still be using this object.
  Filter Release() && { return *Access::Wrap<Filter>(std::move(this->handle_), hasher()); }

  // If several threads insert the same key, at most one of them gets true. They may all get false,
  // if a concurrent insert of a different key sets this key's last missing bit.
  using Base::InsertIfNew, Base::InsertHashIfNew;

  // These members are documented in filter_base.h.
  using Base::Insert, Base::InsertHash, Base::InsertBatch, Base::InsertHashBatch,
      Base::InsertColumn;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn, Base::hasher;
};

}  // namespace wormhash

#endif  // WORMHASH_CONCURRENT_FILTER_H_
