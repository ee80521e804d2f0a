#include <algorithm>
#include <cmath>

#include "wormhash/bloom/bloom_factory.h"
#include "wormhash/bloom/bloom_store.h"
#include "wormhash/kinds/standard/standard.h"

namespace wormhash::internal {
namespace {

class StandardStore final : public BloomStore<StandardLayout, StandardKernels> {
 public:
  StandardStore(const Spec& spec, Payload payload)
      : BloomStore(spec, std::move(payload), spec.shape.bits) {
    // Prefetching a key computes all its probes a second time, so it pays only at a larger size.
    geometry_.is_large = geometry_.range >= kUncachedFromBits;
  }

  Routing routing() const override { return {InsertBatch, UINT64_MAX, /*scatters=*/true}; }

  double KeyCount() const override {
    const double chance =
        -std::expm1(geometry_.probes * std::log1p(-1 / static_cast<double>(geometry_.range)));
    return KeysFromSetBits(payload_, geometry_.range, chance);
  }

  double CurrentRate() const override {
    const uint64_t set =
        std::min(CountSetBits(geometry_.words, (geometry_.range + 63) / 64), geometry_.range);
    return std::pow(static_cast<double>(set) / static_cast<double>(geometry_.range),
                    geometry_.probes);
  }
};

}  // namespace

const Factory& StandardFactory() {
  static constexpr ArrayFactory<StandardStore, StandardSizing, BloomFactory> kFactory;
  return kFactory;
}

}  // namespace wormhash::internal
