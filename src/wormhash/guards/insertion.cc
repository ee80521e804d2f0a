#include "wormhash/insertion.h"

#include "wormhash/base/status.h"
#include "wormhash/kind_traits.h"
#include "wormhash/parallel_inserter.h"

namespace wormhash {

Insertion::Insertion(AnyFilter& filter)
    : filter_(&filter), removals_(internal::Access::HandleOf(filter).removals()) {
  if (HasTrait(filter.kind(), Trait::kStoresRepeats)) distinct_.emplace(filter.hasher());
}

absl::Status Insertion::InsertColumn(const KeyColumn& keys, int threads) {
  if (removals_ != internal::Access::HandleOf(*filter_).removals()) *this = Insertion(*filter_);
  if (!distinct_) return InsertOnThreads(*filter_, keys, threads);
  WORMHASH_RETURN_IF_ERROR(failure_);
  const size_t earlier = distinct_->hashes().size();
  absl::Status added = distinct_->AddColumn(keys);
  if (absl::IsInvalidArgument(added)) return added;  // A bad column has added nothing.
  // After any other error, `distinct_` may hold keys that the filter lacks. Going on would skip
  // those keys as repeats, so the error is kept.
  WORMHASH_RETURN_IF_ERROR(failure_ = added);
  internal::KeyArray unseen = internal::ArrayOfHashes(distinct_->hashes().subspan(earlier));
  unseen.first_index = internal::KeyArray::kNoIndex;
  failure_ = internal::Access::HandleOf(*filter_).NotingKeys(internal::Access::ArrayOf(keys), [&] {
    return filter_->InsertColumn(internal::Access::ColumnOf(unseen));
  });
  return failure_;
}

}  // namespace wormhash
