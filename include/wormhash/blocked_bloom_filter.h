// The cache-blocked Bloom filter: one cache line for each key, for a few per
// cent more bits. The one to use unless you have a reason not to. docs/api.md
// lists the members that all filters share.

#ifndef WORMHASH_BLOCKED_BLOOM_FILTER_H_
#define WORMHASH_BLOCKED_BLOOM_FILTER_H_

#include <cstdint>
#include <utility>

#include "absl/status/statusor.h"
#include "wormhash/hashers.h"
#include "wormhash/internal/bit_filter.h"
#include "wormhash/internal/blocked_layout.h"

namespace wormhash {

template <typename Hasher = Xxh64>
class BlockedBloomFilter
    : public internal::BitFilter<BlockedBloomFilter<Hasher>, internal::BlockedLayout, Hasher> {
 public:
  using BlockedBloomFilter::BitFilter::BitFilter;

  // Rounds `bits` down to an odd number of 512-bit blocks. `probes` is 1 to 64.
  static absl::StatusOr<BlockedBloomFilter> WithShape(uint64_t bits, int probes,
                                                      Hasher hasher = Hasher()) {
    return BlockedBloomFilter::Create(Shape{bits, probes}, std::move(hasher));
  }
};

}  // namespace wormhash

#endif  // WORMHASH_BLOCKED_BLOOM_FILTER_H_
