// What each kind of filter can do, for a program that chooses the kind at run time.
//
//   bool erases = wormhash::HasTrait(filter.kind(), wormhash::Trait::kErases);
//   absl::Status can_shrink = wormhash::CheckTrait(filter.kind(), wormhash::Trait::kShrinks);

#ifndef WORMHASH_KIND_TRAITS_H_
#define WORMHASH_KIND_TRAITS_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "wormhash/internal/export.h"
#include "wormhash/sizing.h"

namespace wormhash {

// Later releases may add traits at the end.
enum class Trait {
  kSized,           // An empty filter can be created for a given number of keys.
  kGrows,           // Needs no capacity: it grows to keep its false-positive rate, up to a ceiling.
  kInserts,         // Keys can be inserted after the filter is created, and Clear() works.
  kInsertsIfNew,    // InsertIfNew() works.
  kErases,          // A key can be removed.
  kStoresRepeats,   // Inserting a key again uses more space. DistinctKeys removes duplicates.
  kUnites,          // UnionWith() works.
  kUnitesExactly,   // A union of filters is byte-identical to one filter built from all the keys.
  kIntersects,      // IntersectWith() works.
  kShrinks,         // ShrinkToFit() works.
  kHasParquetForm,  // ToParquet() works.
  kInsertsInParallel,  // A ParallelInserter works.
  kCounts,             // Count() works. Each insert adds one, and a union adds the counts.
  kExpires,            // Keys expire after a span of time (see Window), and AdvanceTo() works.
};

// Returns whether `kind` has `trait`. Returns false if `kind` is not a valid FilterKind.
WORMHASH_EXPORT bool HasTrait(FilterKind kind, Trait trait);

// If `kind` lacks `trait`, returns FailedPrecondition with a message that says what to do instead.
// AnyFilter returns the same error for an operation that its kind does not support.
WORMHASH_EXPORT absl::Status CheckTrait(FilterKind kind, Trait trait);

// Returns the kinds that have the trait, in the order of FilterKinds().
WORMHASH_EXPORT std::vector<FilterKind> KindsWith(Trait trait);

// Returns the names that the C and Python APIs use for the kind's traits, such as "inserts_if_new".
WORMHASH_EXPORT std::vector<std::string> TraitNames(FilterKind kind);

}  // namespace wormhash

#endif  // WORMHASH_KIND_TRAITS_H_
