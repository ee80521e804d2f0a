// Plain structs that describe a filter, or the arguments of an operation on one. They are shared by
// the public classes, Handle, and the implementation of each kind of filter.

#ifndef WORMHASH_INTERNAL_SPEC_H_
#define WORMHASH_INTERNAL_SPEC_H_

#include <cstdint>
#include <optional>

#include "wormhash/clock.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/key_form.h"
#include "wormhash/sizing.h"
#include "wormhash/window.h"

namespace wormhash::internal {

// A Spec holds everything that a saved filter records, except for its keys.
struct Spec {
  FilterKind kind = FilterKind::kStandard;
  // Creates filters of this kind. The library reaches a kind's code only through this pointer, so a
  // program links only the kinds that it uses.
  const Factory* factory = nullptr;
  Shape shape{};
  HasherSpec hasher{};
  KeyForm key_form{};
  uint64_t ceiling = kDefaultCeiling;
  Window window{};
};

// A Request says how to size a filter for `keys` keys. If `bytes` is set, the filter must fit in
// that many bytes. Otherwise it must achieve the false-positive rate `fp_rate`.
struct Request {
  uint64_t keys = 0;
  double fp_rate = 0;
  std::optional<uint64_t> bytes = std::nullopt;
  ParquetSizes sizes = ParquetSizes::kArrow;
};

// The kind and hasher that a saved filter must have for a load to succeed. If `kind` is 0, every
// kind and hasher is accepted.
struct Expected {
  FilterKind kind{};
  HasherId hasher{};
  const Factory* (*find_factory)(FilterKind) = nullptr;
};

// Sharing says whether other threads may be inserting into the same filter during a call.
enum class Sharing { kExclusive, kConcurrent };

// UnionTimes says how a union of two expiring filters reconciles their clocks.
struct UnionTimes {
  std::optional<SystemTime> system = std::nullopt;  // If unset, the system clock is read.
  // The `since` argument of AnyFilter::AppendInsertsOf(). It is unset for an ordinary union.
  std::optional<uint64_t> appended_since = std::nullopt;
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_SPEC_H_
