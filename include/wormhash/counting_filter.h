// A filter that counts how many times each key was inserted, and can erase keys. It grows as keys
// arrive, so creating one takes only a false-positive rate, and no capacity.
//
//   auto counts = wormhash::CountingFilter<>::ForRate(/*fp_rate=*/1e-6);
//   absl::Status inserted = counts->Insert("apple");
//   uint64_t apples = counts->Count("apple");
//   absl::StatusOr<bool> was_there = counts->Erase("apple");
//
// A count can be too high, with the same probability as a false positive. It is never too low,
// provided that you erase only keys that you inserted. Each key takes 2 bits more than in a
// GrowingFilter, plus 12 bytes in the saved file if its count is above 3. Erasing keys frees their
// memory.

#ifndef WORMHASH_COUNTING_FILTER_H_
#define WORMHASH_COUNTING_FILTER_H_

#include <cstdint>
#include <utility>

#include "wormhash/filter_base.h"
#include "wormhash/internal/export.h"
#include "wormhash/internal/lacks.h"

namespace wormhash {

namespace internal {
WORMHASH_EXPORT const Factory& CountingFactory();
using CountingLayout = CompiledLayout<FilterKind::kCounting, CountingFactory>;
}  // namespace internal

// An insert adds one to its key's count, and a union adds the two filters' counts. Two filters are
// equal if they have the same keys and counts, whichever operations produced them.
template <typename Hasher = Xxh64>
class CountingFilter : public FilterBase<CountingFilter<Hasher>, internal::CountingLayout, Hasher> {
  using Base = FilterBase<CountingFilter, internal::CountingLayout, Hasher>;

 public:
  // These two add `count` to the count of `key`, or counts[i] to that of row i, in constant time
  // for each key. If any count would pass kMaxCount, they return InvalidArgument and change
  // nothing.
  template <typename Key>
  absl::Status Insert(const Key& key, uint64_t count) {
    return Base::InsertCounted(key, count);
  }
  absl::Status InsertColumn(const KeyColumn& keys, absl::Span<const uint64_t> counts) {
    return this->handle_.InsertCounted(internal::Access::ArrayOf(keys), counts);
  }

  // These two subtract `count` or counts[i], but take no count below 0. They return the total that
  // they found to subtract. A count that has reached kMaxCount stays there.
  template <typename Key>
  absl::StatusOr<uint64_t> Erase(const Key& key, uint64_t count) {
    return Base::EraseCounted(key, count);
  }
  absl::StatusOr<uint64_t> EraseColumn(const KeyColumn& keys, absl::Span<const uint64_t> counts) {
    return this->handle_.EraseCounted(internal::Access::ArrayOf(keys), counts);
  }

  // These members are documented in filter_base.h.
  using Base::Clear, Base::UnionWith;
  using Base::Count, Base::CountHash, Base::CountBatch, Base::CountColumn;
  using Base::Erase, Base::EraseHash, Base::EraseBatch, Base::EraseColumn;
  using Base::EstimatedKeyCount, Base::CurrentFpRate, Base::shape, Base::bit_count,
      Base::probe_count, Base::hasher, Base::key_form, Base::ceiling;
  using Base::ForRate, Base::WithCeiling;
  using Base::Insert, Base::InsertHash, Base::InsertBatch, Base::InsertHashBatch,
      Base::InsertColumn;
  using Base::Load, Base::FromBytes, Base::Save, Base::ToBytes, Base::Clone;
  using Base::MayContain, Base::MayContainHash, Base::PrefetchHash, Base::MayContainBatch,
      Base::MayContainHashBatch, Base::MayContainColumn;

  WORMHASH_LACKS_CLOCK
  WORMHASH_LACKS_IF_NEW(this_filter_stores_every_insert_so_use_MayContain_and_then_Insert)
  WORMHASH_LACKS(ForCapacity, this_filter_grows_so_use_ForRate_or_WithCeiling)

 private:
  friend struct internal::Access;
  CountingFilter(internal::Handle handle, Hasher its_hasher)
      : Base(std::move(handle), std::move(its_hasher)) {}
};

}  // namespace wormhash

#endif  // WORMHASH_COUNTING_FILTER_H_
