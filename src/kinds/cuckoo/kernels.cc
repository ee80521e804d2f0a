// The batch query for the cuckoo layout, a key to a lane.

#include "src/kinds/cuckoo/cuckoo.h"
#include "wormhash/internal/layouts/cuckoo.h"

// clang-format off
#include "src/kernels/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/kinds/cuckoo/kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "src/kernels/pipeline-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

namespace {

#if !WORMHASH_PORTABLE_TARGET
// This kernel is for buckets that fit one 64-bit load. It follows CuckooLayout::Contains().
struct NarrowKernel {
  struct Stage {
    uint64_t hashes[kGroup];  // Locate() leaves the fingerprints here.
    uint64_t bytes[2][kGroup];
    uint64_t shifts[2][kGroup];
  };

  HWY_INLINE void Locate(Stage& stage, size_t count) const {
    const Words range = Splat(filter.range);
    const auto width = static_cast<uint64_t>(filter.fingerprint_bits);
    for (size_t key = 0; key < count; key += kLanes) {
      Words states = LoadWords(stage.hashes + key);
      const Words bucket = WormNext(states, range);
      const Words fingerprint = WormNext(states, Splat((uint64_t{1} << width) - 1)) + Splat(1);
      const auto x =
          hn::BitCast(HalfTag(), MultiplyHalves(fingerprint, Splat(CuckooLayout::kScramble1)));
      const Words scrambled = MultiplyHalves(hn::BitCast(WordTag(), x ^ hn::ShiftRight<16>(x)),
                                             Splat(CuckooLayout::kScramble2));
      const Words difference = hn::ShiftRight<32>(MultiplyHalves(scrambled, range)) - bucket;
      const Words buckets[2] = {bucket, difference + (range & hn::ShiftRight<32>(difference))};
      StoreWords(fingerprint, stage.hashes + key);
      for (size_t side = 0; side < 2; ++side) {
        const Words bit = MultiplyHalves(buckets[side], Splat(CuckooLayout::kSlots * width));
        StoreWords(hn::ShiftRight<3>(bit), stage.bytes[side] + key);
        StoreWords(bit & Splat(7), stage.shifts[side] + key);
      }
    }
  }

  HWY_INLINE const char* Bucket(const Stage& stage, size_t side, size_t key) const {
    return reinterpret_cast<const char*>(filter.words) + stage.bytes[side][key];
  }

  HWY_INLINE void Prefetch(const Stage& stage, size_t key) const {
    PrefetchLine(Bucket(stage, 0, key));
    PrefetchLine(Bucket(stage, 1, key));
  }

  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* answers) const {
    alignas(64) uint64_t buckets[2][kGroup];
    for (size_t key = 0; key < count; ++key) {
      Prefetch(next, key);
      std::memcpy(&buckets[0][key], Bucket(now, 0, key), 8);
      std::memcpy(&buckets[1][key], Bucket(now, 1, key), 8);
    }
    const uint64_t ones = CuckooLayout::SlotOnes(filter.fingerprint_bits);
    for (size_t key = 0; key < count; key += kLanes) {
      const Words wanted = LoadWords(now.hashes + key) * Splat(ones);
      Words found = Splat(0);
      for (size_t side = 0; side < 2; ++side) {
        const Words x =
            wanted ^ (LoadWords(buckets[side] + key) >> LoadWords(now.shifts[side] + key));
        found = found | hn::AndNot(x, x - Splat(ones));
      }
      const auto none = (found & Splat(ones << (filter.fingerprint_bits - 1))) == Splat(0);
      StoreAnswers(hn::IfThenZeroElse(none, Splat(1)), answers + key);
    }
  }

  Geometry filter;
};
#endif

}  // namespace

void QueryCuckoo(const Geometry& filter, const HashStream& hashes, bool* answers) {
#if !WORMHASH_PORTABLE_TARGET
  if (filter.fingerprint_bits <= CuckooLayout::kMaxNarrowBits)
    return RunPipeline(NarrowKernel{filter}, hashes, answers);
#endif
  RunPipeline(SingleKeyKernel<CuckooLayout, false>{filter}, hashes, answers);
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

HWY_EXPORT(QueryCuckoo);

void QueryCuckoo(const Geometry& filter, const HashStream& hashes, bool* answers) {
  HWY_DYNAMIC_DISPATCH(QueryCuckoo)(filter, hashes, answers);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
