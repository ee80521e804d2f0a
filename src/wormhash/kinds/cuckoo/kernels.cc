// The batch query for the cuckoo filter, with one key in each SIMD lane.

#include "wormhash/internal/layouts/cuckoo.h"
#include "wormhash/kinds/cuckoo/cuckoo.h"

// clang-format off
#include "wormhash/simd/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/kinds/cuckoo/kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "wormhash/kernels/pipeline-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

namespace {

#if !WORMHASH_PORTABLE_TARGET
// VectorKernel is the vector version of CuckooLayout::Contains(). It reads each of a key's two
// buckets in `Parts` loads of 64 bits.
template <size_t Parts>
struct VectorKernel {
  struct Stage {
    uint64_t fingerprints[kGroup];
    uint64_t bytes[2 * Parts][kGroup];
    uint64_t shifts[2 * Parts][kGroup];
  };

  HWY_INLINE void Locate(HashArray hashes, Stage& stage, size_t count) const {
    const Words range = Splat(filter.range);
    const auto width = static_cast<uint64_t>(filter.fingerprint_bits);
    for (size_t key = 0; key < count; key += kLanes) {
      Words states = LoadHashes(hashes, key);
      // Each lane holds the index of one key's first bucket.
      const Words bucket = WormNext(states, range);
      // Each lane holds the key's fingerprint, from 1 to 2^width - 1.
      const Words fingerprint = WormNext(states, Splat((uint64_t{1} << width) - 1)) + Splat(1);
      // After the next two steps, the low 32 bits of each lane hold a hash of the fingerprint, as
      // in CuckooLayout::OtherBucket().
      const auto x =
          hn::BitCast(HalfTag(), MultiplyHalves(fingerprint, Splat(CuckooLayout::kScramble1)));
      const Words scrambled = MultiplyHalves(hn::BitCast(WordTag(), x ^ hn::ShiftRight<16>(x)),
                                             Splat(CuckooLayout::kScramble2));
      // The fingerprint's hash is scaled to [0, range), and the first bucket's index is subtracted.
      const Words difference = hn::ShiftRight<32>(MultiplyHalves(scrambled, range)) - bucket;
      // The second bucket is `difference` modulo `range`, so `range` is added to the negative
      // lanes. `difference >> 32` serves as the mask: 0xffffffff in those lanes, and 0 in the rest.
      const Words buckets[2] = {bucket, difference + (range & hn::ShiftRight<32>(difference))};
      StoreWords(fingerprint, stage.fingerprints + key);
      WORMHASH_UNROLL
      for (size_t part = 0; part < 2 * Parts; ++part) {
        const uint64_t bucket_bits = CuckooLayout::kSlots * width;
        // Each lane holds the bit position in the table where this part of a bucket starts. The
        // position is stored as a byte offset and a shift of 0 to 7 bits.
        const Words bit = MultiplyHalves(buckets[part / Parts], Splat(bucket_bits)) +
                          Splat(part % Parts * bucket_bits / Parts);
        StoreWords(hn::ShiftRight<3>(bit), stage.bytes[part] + key);
        StoreWords(bit & Splat(7), stage.shifts[part] + key);
      }
    }
  }

  HWY_INLINE const char* Part(const Stage& stage, size_t part, size_t key) const {
    return reinterpret_cast<const char*>(filter.words) + stage.bytes[part][key];
  }

  HWY_INLINE void Prefetch(const Stage& stage, size_t key) const {
    for (size_t first = 0; first < 2 * Parts; first += Parts) {
      PrefetchLine(Part(stage, first, key));
      // A wide bucket often reaches into a second cache line.
      if (Parts > 1) PrefetchLine(Part(stage, first + Parts - 1, key) + 7);
    }
  }

  HWY_INLINE void Visit(const Stage& now, const Stage& next, size_t count, bool* answers) const {
    alignas(64) uint64_t parts[2 * Parts][kGroup];
    for (size_t key = 0; key < count; ++key) {
      Prefetch(next, key);
      WORMHASH_UNROLL
      for (size_t part = 0; part < 2 * Parts; ++part)
        parts[part][key] = LoadWord(Part(now, part, key));
    }
    const uint64_t ones = filter.slot_ones;
    for (size_t key = 0; key < count; key += kLanes) {
      // Each lane holds copies of one key's fingerprint, one for each slot in a 64-bit load.
      const Words wanted = Multiply(LoadWords(now.fingerprints + key), Splat(ones));
      Words found = Splat(0);
      WORMHASH_UNROLL
      for (size_t part = 0; part < 2 * Parts; ++part) {
        // Each lane holds the loaded slots, xored so that a slot with the key's fingerprint is 0.
        const Words x =
            wanted ^ (LoadWords(parts[part] + key) >> LoadWords(now.shifts[part] + key));
        // `(x - ones) & ~x` has some slot's top bit set exactly when a slot of `x` is 0 (a match).
        found = found | hn::AndNot(x, x - Splat(ones));
      }
      // The mask marks the lanes in which no slot matched. Those keys are absent.
      const auto none = (found & Splat(ones << (filter.fingerprint_bits - 1))) == Splat(0);
      StoreAnswers(hn::IfThenZeroElse(none, Splat(1)), answers + key);
    }
  }

  Geometry filter;
};
#endif

}  // namespace

void QueryCuckoo(const Geometry& filter, const HashStream& hashes, size_t count, bool* answers) {
#if !WORMHASH_PORTABLE_TARGET
  const size_t parts = CuckooLayout::PartsOfBucket(filter.fingerprint_bits);
  if (parts == 1) return RunPipeline(VectorKernel<1>{filter}, hashes, count, answers);
  if (parts == 2) return RunPipeline(VectorKernel<2>{filter}, hashes, count, answers);
  RunPipeline(VectorKernel<4>{filter}, hashes, count, answers);
#else
  RunPipeline(SingleKeyKernel<Operation::kQuery, CuckooLayout>{filter}, hashes, count, answers);
#endif
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

bool WideCuckooContains(const uint64_t* words, uint64_t buckets, int width, uint64_t hash) {
  const Geometry filter = CuckooLayout::GeometryOf(const_cast<uint64_t*>(words), buckets, width);
  return CuckooLayout::PartsOfBucket(filter.fingerprint_bits) == 2
             ? CuckooLayout::ContainsInParts<2, false>(filter, hash)
             : CuckooLayout::PlainContains(filter, hash);
}

void QueryCuckoo(const Geometry& filter, const HashStream& hashes, size_t count, bool* answers) {
  WORMHASH_DISPATCH(QueryCuckoo)(filter, hashes, count, answers);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
