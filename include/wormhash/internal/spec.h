// The plain data that describes a filter, and what is asked of one. The public classes, the handles
// and the kinds all pass these to each other.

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

// A Spec is all that a file says of a filter, except for its keys.
struct Spec {
  FilterKind kind = FilterKind::kStandard;
  // The core reaches a kind's code only through this pointer, so a program links only the kinds
  // that it names.
  const Factory* factory = nullptr;
  Shape shape{};
  HasherSpec hasher{};
  KeyForm key_form{};
  uint64_t ceiling = kDefaultCeiling;
  Window window{};
};

// A Request says what a filter is sized for: the memory budget if there is one, and otherwise the
// rate.
struct Request {
  uint64_t keys = 0;
  double fp_rate = 0;
  std::optional<uint64_t> bytes = std::nullopt;
  ParquetSizes sizes = ParquetSizes::kArrow;
};

// This says what a caller wants a stored filter to be. A kind of 0 accepts every kind and hasher.
struct Expected {
  FilterKind kind{};
  HasherId hasher{};
  const Factory* (*find_factory)(FilterKind) = nullptr;
};

// Sharing says whether other threads may be inserting into the same words.
enum class Sharing { kExclusive, kConcurrent };

// UnionTimes say how the clocks of two expiring filters are to be compared.
struct UnionTimes {
  std::optional<SystemTime> system = std::nullopt;  // By default, the system's clock is read.
  // AnyFilter::AppendInsertsOf() explains this.
  std::optional<uint64_t> appended_since = std::nullopt;
};

}  // namespace wormhash::internal

#endif  // WORMHASH_INTERNAL_SPEC_H_
