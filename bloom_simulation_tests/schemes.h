// The schemes that the simulation compares. A scheme is one of the library's filters, or a Bloom
// filter that derives its bit positions from the hash in another way.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_SCHEMES_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_SCHEMES_H_

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/filter_type.h"
#include "wormhash/simulator/hash_trial.h"

namespace wormhash::simulation {

struct Scheme {
  const char* name;
  const char* summary;
  bool shipped;  // Whether the scheme runs one of the library's own filters.

  // Returns the shape (size and probe count) that the scheme uses in place of `asked`.
  absl::StatusOr<Shape> (*fit)(Shape asked, uint64_t keys);
  // Returns the exact false-positive rate of `shape` with `keys` keys, under ideal hashing.
  double (*expected)(Shape shape, uint64_t keys);
  absl::StatusOr<std::unique_ptr<SchemeFilter>> (*make)(Shape shape);
};

absl::Span<const Scheme> Schemes();

// Returns a FilterType of `kind` for a filter that is given only hashes, and never keys.
FilterType TypeForHashes(FilterKind kind);

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_SCHEMES_H_
