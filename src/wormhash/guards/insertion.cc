#include "wormhash/insertion.h"

#include "wormhash/base/status.h"
#include "wormhash/kind_traits.h"
#include "wormhash/parallel_inserter.h"

namespace wormhash {

Insertion::Insertion(AnyFilter& filter) : filter_(&filter) {
  if (HasTrait(filter.kind(), Trait::kStoresRepeats)) distinct_.emplace(filter.hasher());
}

absl::Status Insertion::InsertColumn(const KeyColumn& keys, int threads) {
  if (!distinct_) return InsertOnThreads(*filter_, keys, threads);
  WORMHASH_RETURN_IF_ERROR(failure_);
  WORMHASH_RETURN_IF_ERROR(distinct_->AddColumn(keys));
  internal::KeyArray unseen = internal::ArrayOfHashes(distinct_->hashes().subspan(inserted_));
  unseen.first_index = internal::KeyArray::kNoIndex;
  inserted_ += unseen.rows;
  failure_ = filter_->InsertColumn(internal::Access::ColumnOf(unseen));
  return failure_;
}

}  // namespace wormhash
