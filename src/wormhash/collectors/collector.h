// A Collector holds the hashes that were added to a FilterBuilder, until their number is known and
// the filter can be sized. Each kind of filter chooses which Collector to use.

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
  // By default, keeps only the keys' hashes, so two keys with the same hash count as one.
  virtual absl::Status AddKeys(const HashStream& keys) {
    return ReadInPieces(
        keys, [&](absl::Span<const uint64_t> hashes, size_t /*first*/) { return Add(hashes); });
  }
  // Returns the number of distinct hashes. Nothing may be added after this call.
  virtual absl::StatusOr<uint64_t> Count() = 0;
};

// A DistinctCollector is a Collector that discards duplicate keys.
class DistinctCollector : public Collector {
 public:
  using Use = std::function<absl::Status(absl::Span<const uint64_t>)>;

  // Passes all the hashes to `use` in batches, and may free them. Call it once, after Count().
  virtual absl::Status Drain(const Use& use) = 0;
};

// Returns a collector that removes duplicates by sorting. Its Drain() yields the hashes in order of
// `Spread(hash)`, a bijection in hashing/spread.h, so the order of the input does not matter. The
// collector uses at most 12 bytes for each distinct hash, plus a fixed buffer.
std::unique_ptr<DistinctCollector> NewSortingCollector();

// Sorts `count` words in place. All the words must agree in their top `equal_bits` bits. `scratch`
// must have room for `count` words.
void SortWords(uint64_t* words, size_t count, uint64_t* scratch, int equal_bits = 0);

}  // namespace wormhash::internal

#endif  // WORMHASH_COLLECTORS_COLLECTOR_H_
