// A collector holds the hashes that a builder is given, until their number is known and the filter
// can be sized. Each kind of filter chooses its collector.

#ifndef WORMHASH_COLLECTORS_COLLECTOR_H_
#define WORMHASH_COLLECTORS_COLLECTOR_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/hashing/spread.h"

namespace wormhash::internal {

class Collector {
 public:
  virtual ~Collector() = default;

  virtual absl::Status Add(absl::Span<const uint64_t> hashes) = 0;
  // By default, a collector keeps only the hashes, so two keys with one hash count as one.
  virtual absl::Status AddKeys(const HashStream& keys) {
    return ReadInPieces(
        keys, [&](absl::Span<const uint64_t> hashes, size_t /*first*/) { return Add(hashes); });
  }
  // Ends the adding, and returns the number of distinct hashes.
  virtual absl::StatusOr<uint64_t> Count() = 0;
};

// A DistinctCollector drops the repeats of a key.
class DistinctCollector : public Collector {
 public:
  using Use = std::function<absl::Status(absl::Span<const uint64_t>)>;

  // Passes the hashes to `use` in pieces, and frees their memory. Call it once, after Count().
  virtual absl::Status Drain(const Use& use) = 0;
};

// Returns a collector that drains in the order of Spread(hash), whatever the order of the input. It
// takes at most 12 bytes for each distinct hash, beyond a fixed buffer.
std::unique_ptr<DistinctCollector> NewSortingCollector();

// Sorts words whose top `equal_bits` are the same. `scratch` has room for them all.
void SortWords(uint64_t* words, size_t count, uint64_t* scratch, int equal_bits = 0);

}  // namespace wormhash::internal

#endif  // WORMHASH_COLLECTORS_COLLECTOR_H_
