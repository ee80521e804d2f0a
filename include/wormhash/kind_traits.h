// What each kind of filter can do, for a program that chooses the kind at run time.
//
//   if (HasTrait(filter.kind(), Trait::kErases)) ...
//   absl::Status can_shrink = CheckTrait(filter.kind(), Trait::kShrinks);

#ifndef WORMHASH_KIND_TRAITS_H_
#define WORMHASH_KIND_TRAITS_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "wormhash/sizing.h"

namespace wormhash {

// Later releases may add traits at the end.
enum class Trait {
  kSized,           // A filter is made empty, for a capacity.
  kGrows,           // A filter is made empty from a rate alone, and keeps it up to a ceiling.
  kInserts,         // A filter takes keys after it is made, and can be cleared.
  kInsertsIfNew,    // An insert can say whether its key is new.
  kErases,          // A key can be removed.
  kStoresRepeats,   // Each insert of a key takes room again. DistinctKeys leaves the repeats out.
  kUnites,          // UnionWith() works.
  kUnitesExactly,   // The union of shards has the very bytes of a single build.
  kIntersects,      // IntersectWith() works.
  kShrinks,         // ShrinkToFit() works.
  kHasParquetForm,  // ToParquet() works.
  kInsertsInParallel,  // A ParallelInserter works.
  kCounts,             // Count() works. Each insert adds one, and a union adds the counts.
  kExpires,            // A filter has a window and a clock, and AdvanceTo() works.
};

// Returns false for a value that is no kind.
bool HasTrait(FilterKind kind, Trait trait);

// Returns FailedPrecondition, with what to do instead, unless the kind has the trait. An AnyFilter
// gives the same error for an operation that its kind lacks.
absl::Status CheckTrait(FilterKind kind, Trait trait);

// Returns the kinds that have the trait, in the order of FilterKinds().
std::vector<FilterKind> KindsWith(Trait trait);

// Returns the kind's traits as C and Python spell them, such as "inserts_if_new".
std::vector<std::string> TraitNames(FilterKind kind);

}  // namespace wormhash

#endif  // WORMHASH_KIND_TRAITS_H_
