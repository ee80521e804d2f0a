// The standard Bloom filter: the fewest bits for a rate, at a cache miss for
// each probe. docs/api.md lists the members that all filters share.

#ifndef WORMHASH_BLOOM_FILTER_H_
#define WORMHASH_BLOOM_FILTER_H_

#include <cstdint>
#include <utility>

#include "absl/status/statusor.h"
#include "wormhash/hashers.h"
#include "wormhash/internal/bit_filter.h"
#include "wormhash/internal/standard_layout.h"

namespace wormhash {

template <typename Hasher = Xxh64>
class BloomFilter
    : public internal::BitFilter<BloomFilter<Hasher>, internal::StandardLayout, Hasher> {
 public:
  using BloomFilter::BitFilter::BitFilter;

  // Rounds `bits` down to an odd number. `probes` is 1 to 64.
  static absl::StatusOr<BloomFilter> WithShape(uint64_t bits, int probes,
                                               Hasher hasher = Hasher()) {
    return BloomFilter::Create(Shape{bits, probes}, std::move(hasher));
  }
};

}  // namespace wormhash

#endif  // WORMHASH_BLOOM_FILTER_H_
