// The schemes that the simulation compares. A scheme is one of the library's filters, or a Bloom
// filter that derives its bit positions from the hash in another way.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_SCHEMES_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_SCHEMES_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/simulator/hash_trial.h"
#include "wormhash/sizing.h"

namespace wormhash::simulation {

// Rates are measured with batch calls, and speeds with a call for each key. Both give the same
// answers.
enum class Calls { kInBatches, kKeyByKey };

using MadeFilter = absl::StatusOr<std::unique_ptr<SchemeFilter>>;

struct Scheme {
  const char* name;
  const char* summary;

  // Returns the shape (size and probe count) that the scheme uses in place of `asked`.
  absl::StatusOr<Shape> (*fit)(Shape asked, uint64_t keys);
  // Returns the exact false-positive rate of `shape` with `keys` keys, under ideal hashing.
  double (*expected)(Shape shape, uint64_t keys);
  MadeFilter (*make)(Shape shape, Calls calls);

  bool shipped = false;  // Whether the scheme runs one of the library's own filters.
  std::optional<FilterKind> kind = std::nullopt;  // The kind of that filter, unless it is bare.
  int hash_bits = 64;  // How many bits of the hash the scheme uses in all.
};

absl::Span<const Scheme> Schemes();

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_SCHEMES_H_
