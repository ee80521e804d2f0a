#include <algorithm>
#include <array>
#include <cmath>

#include "wormhash/bloom/bloom_factory.h"
#include "wormhash/bloom/bloom_store.h"
#include "wormhash/kinds/blocked/blocked.h"

namespace wormhash::internal {
namespace {

constexpr uint64_t kBlockWords = BlockedLayout::kBlockWords;

class BlockedStore final : public BloomStore<BlockedLayout, BlockedKernels> {
 public:
  BlockedStore(const Spec& spec, Payload payload)
      : BloomStore(spec, std::move(payload), spec.shape.bits / kBlockBits) {}

  double KeyCount() const override {
    const double in_block = 1 - std::pow(1 - 1.0 / kUsedBits, geometry_.probes);
    return KeysFromSetBits(payload_, kUsedBits * geometry_.range,
                           in_block / static_cast<double>(geometry_.range));
  }

  double CurrentRate() const override {
    std::array<uint64_t, kUsedBits + 1> blocks_by_set_bits{};
    for (uint64_t block = 0; block < geometry_.range; ++block) {
      ++blocks_by_set_bits[std::min(
          kUsedBits, CountSetBits(geometry_.words + kBlockWords * block, kBlockWords))];
    }
    double sum = 0;
    for (size_t set = 1; set <= kUsedBits; ++set) {
      sum += static_cast<double>(blocks_by_set_bits[set]) *
             std::pow(static_cast<double>(set) / kUsedBits, geometry_.probes);
    }
    return sum / static_cast<double>(geometry_.range);
  }
};

}  // namespace

const Factory& BlockedFactory() {
  static constexpr ArrayFactory<BlockedStore, BlockedSizing, BloomFactory> kFactory;
  return kFactory;
}

}  // namespace wormhash::internal
