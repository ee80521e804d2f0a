// The index schemes that the simulation compares.

#ifndef WORMHASH_BLOOM_SIMULATION_TESTS_SCHEMES_H_
#define WORMHASH_BLOOM_SIMULATION_TESTS_SCHEMES_H_

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/filter_type.h"

namespace wormhash::simulation {

class SchemeFilter {
 public:
  virtual ~SchemeFilter() = default;

  virtual void Clear() = 0;
  virtual absl::Status Insert(absl::Span<const uint64_t> hashes) = 0;
  // Comes between the inserts and the queries.
  virtual absl::Status Finish() { return absl::OkStatus(); }
  virtual void Query(absl::Span<const uint64_t> hashes, bool* answers) const = 0;
};

struct Scheme {
  const char* name;
  const char* summary;
  bool shipped;  // Runs a filter class of the library.

  // The shape that the scheme uses when asked for this one.
  absl::StatusOr<Shape> (*fit)(Shape asked, uint64_t keys);
  // The exact rate of that shape under ideal hashing.
  double (*expected)(Shape shape, uint64_t keys);
  absl::StatusOr<std::unique_ptr<SchemeFilter>> (*make)(Shape shape);
};

absl::Span<const Scheme> Schemes();

// For a filter that is given only hashes.
FilterType TypeForHashes(FilterKind kind);

}  // namespace wormhash::simulation

#endif  // WORMHASH_BLOOM_SIMULATION_TESTS_SCHEMES_H_
