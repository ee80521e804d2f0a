// FilterType describes a filter's kind, hasher and options at run time, for creating an AnyFilter.
// A class such as CuckooFilter<Xxh3> fixes the kind and the hasher at compile time instead.
//
//   wormhash::FilterType type{wormhash::FilterKind::kCuckoo, wormhash::Xxh3(/*seed=*/7)};
//   auto filter = wormhash::AnyFilter::ForCapacity(1000, 0.01, type);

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
  // Returns whether a saved filter of this type records how text was converted to its keys. If it
  // does not, the program that filled the filter may have inserted keys of any type.
  bool records_key_form() const {
    const KeyForm own = KeyForm().Under(hasher).value_or(KeyForm());
    return key_form.Under(hasher).value_or(own) != own;
  }

  FilterKind kind = FilterKind::kBlocked;
  // kSplitBlock requires a Parquet hasher, and no other kind accepts one.
  AnyHasher hasher{};
  // How text is converted to keys. A saved filter records any form other than `hasher`'s default.
  KeyForm key_form{};
  // The most distinct keys that a growing, counting or expiring filter can hold without exceeding
  // its false-positive rate. The other kinds ignore it.
  uint64_t ceiling = kDefaultCeiling;
  // How long an expiring filter remembers a key. The other kinds ignore it.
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

// Enables an overload only if `Filter` can be converted to an AnyFilter or AnyFilterView: it must
// have a built-in hasher, and must not be a ConcurrentFilter.
template <typename Filter>
using IfBuiltIn = std::enable_if_t<kHasherId<Access::HasherOf<Filter>> != HasherId::kCustom &&
                                   Access::Parts<Filter>::kSharing == Sharing::kExclusive>;

}  // namespace internal
}  // namespace wormhash

#endif  // WORMHASH_FILTER_TYPE_H_
