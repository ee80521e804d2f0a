#include "wormhash/bloom/bloom_factory.h"
#include "wormhash/bloom/bloom_store.h"
#include "wormhash/bloom/sectors.h"
#include "wormhash/kinds/sectorized/sectorized.h"

namespace wormhash::internal {
namespace {

class SectorizedStore final : public BloomStore<SectorizedLayout, SectorizedKernels> {
 public:
  SectorizedStore(const Spec& spec, Payload payload)
      : BloomStore(spec, std::move(payload),
                   spec.shape.bits / 64 / SectorizedLayout::BlockWords(spec.shape.probes)),
        sectors_{SectorizedLayout::BlockWords(spec.shape.probes),
                 spec.shape.probes == 16 ? 32U : 64U} {
#if defined(__x86_64__)
    geometry_.has_eight_avx2_sectors = geometry_.probes == 8 && __builtin_cpu_supports("avx2");
#endif
  }

  double KeyCount() const override { return sectors_.KeyCount(*this); }
  double CurrentRate() const override { return sectors_.CurrentRate(*this); }

  MadeStore Shrunk(const Request& request) const override {
    return sectors_.Shrunk(*this, request.fp_rate,
                           [](uint64_t blocks) { return OddRange::AtLeast(blocks).size(); });
  }

 private:
  Sectors sectors_;
};

}  // namespace

const Factory& SectorizedFactory() {
  static constexpr ArrayFactory<SectorizedStore, SectorizedSizing, BloomFactory> kFactory;
  return kFactory;
}

}  // namespace wormhash::internal
