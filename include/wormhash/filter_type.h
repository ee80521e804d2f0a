// What a typed filter's class says of it, as a value for AnyFilter.
//
//   FilterType type{FilterKind::kCuckoo, Xxh3(/*seed=*/7)};
//   absl::StatusOr<AnyFilter> filter = AnyFilter::ForCapacity(1000, 0.01, type);

#ifndef WORMHASH_FILTER_TYPE_H_
#define WORMHASH_FILTER_TYPE_H_

#include <type_traits>

#include "wormhash/any_hasher.h"
#include "wormhash/internal/access.h"
#include "wormhash/internal/handle.h"
#include "wormhash/key_form.h"
#include "wormhash/sizing.h"
#include "wormhash/window.h"

namespace wormhash {

// Later releases may add members at the end.
struct FilterType {
  // Returns whether a file says how text became the keys. If it does not, a program may have filled
  // the filter with keys of any type.
  bool records_key_form() const {
    const KeyForm own = KeyForm().Under(hasher).value_or(KeyForm());
    return key_form.Under(hasher).value_or(own) != own;
  }

  FilterKind kind = FilterKind::kBlocked;
  // kSplitBlock needs one of Parquet's hashers, and no other kind can have one of those.
  AnyHasher hasher{};
  // The form says how text becomes a key. A file records it unless it is the hasher's own.
  KeyForm key_form{};
  // A filter that grows keeps its rate up to this many keys. The other kinds ignore the ceiling.
  uint64_t ceiling = kDefaultCeiling;
  // An expiring filter remembers a key for so long. The other kinds ignore the window.
  Window window{};
};

namespace internal {

inline Spec SpecOfType(const FilterType& type, Shape shape) {
  return {type.kind,     FindFactory(type.kind), shape,      Access::HasherSpecOf(type.hasher),
          type.key_form, type.ceiling,           type.window};
}

inline FilterType TypeOfSpec(const Spec& spec) {
  return {spec.kind, Access::HasherFrom(spec.hasher), spec.key_form, spec.ceiling, spec.window};
}

// Enables an overload for the typed filters and views whose hasher an AnyFilter can have.
template <typename Filter>
using IfBuiltIn = std::enable_if_t<kHasherId<Access::HasherOf<Filter>> != HasherId::kCustom &&
                                   Access::Parts<Filter>::kSharing == Sharing::kExclusive>;

}  // namespace internal
}  // namespace wormhash

#endif  // WORMHASH_FILTER_TYPE_H_
