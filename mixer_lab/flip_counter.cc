#include "wormhash/mixer_lab/flip_counter.h"

// clang-format off
#include "wormhash/simd/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/mixer_lab/flip_counter.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "wormhash/hashing/mix-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::lab::HWY_NAMESPACE {

namespace {

namespace vectors = internal::HWY_NAMESPACE;
using vectors::kLanes;
using vectors::Words;

constexpr size_t kVectors = 16;
static_assert(kInputStep % (kVectors * kLanes) == 0 && kLanes <= FlipCounter::kMaxLanes);

// Adds a and b to a plane, and returns the carry into the next.
HWY_INLINE Words CarrySave(Words& plane, Words a, Words b) {
  const Words odd = a ^ b;
  const Words carry = (a & b) | (odd & plane);
  plane = plane ^ odd;
  return carry;
}

// Adds the first `Count` vectors to planes[0]; each plane halves their number.
template <size_t Count>
HWY_INLINE void AddVectors(Words (&flips)[kVectors], uint64_t (*planes)[FlipCounter::kMaxLanes]) {
  Words plane = vectors::LoadWords(planes[0]);
  WORMHASH_UNROLL
  for (size_t i = 0; i < Count / 2; ++i)
    flips[i] = CarrySave(plane, flips[2 * i], flips[2 * i + 1]);
  vectors::StoreWords(plane, planes[0]);
  if constexpr (Count > 2) AddVectors<Count / 2>(flips, planes + 1);
}

}  // namespace

void CountMaskFlips(const Mixer& mixer, absl::Span<const uint64_t> inputs, const uint64_t* mixed,
                    uint64_t mask, FlipCounter& counter) {
  for (size_t at = 0; at < inputs.size(); at += kVectors * kLanes) {
    if (counter.pending + kVectors >= 1 << FlipCounter::kPlanes) counter.Flush();
    counter.pending += kVectors;
    Words flips[kVectors];
    WORMHASH_UNROLL
    for (size_t i = 0; i < kVectors; ++i)
      flips[i] = vectors::LoadWords(inputs.data() + at + i * kLanes) ^ vectors::Splat(mask);
    vectors::MixVectors(mixer.steps, flips);
    WORMHASH_UNROLL
    for (size_t i = 0; i < kVectors; ++i)
      flips[i] = flips[i] ^ vectors::LoadWords(mixed + at + i * kLanes);
    AddVectors<kVectors>(flips, counter.planes);
    Words carry = flips[0];
    WORMHASH_UNROLL
    for (size_t p = 4; p < FlipCounter::kPlanes; ++p) {
      const Words plane = vectors::LoadWords(counter.planes[p]);
      vectors::StoreWords(plane ^ carry, counter.planes[p]);
      carry = carry & plane;
    }
  }
}

}  // namespace wormhash::lab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::lab {

HWY_EXPORT(CountMaskFlips);

void FlipCounter::Flush() {
  for (size_t p = 0; p < kPlanes && pending >> p != 0; ++p) {
    // Eight lanes cannot overflow a byte, so eight bits are counted at a time.
    for (size_t bit = 0; bit < 8; ++bit) {
      uint64_t bytes = 0;
      for (const uint64_t word : planes[p]) bytes += (word >> bit) & 0x0101010101010101;
      for (size_t byte = 0; byte < 8; ++byte)
        totals[8 * byte + bit] += ((bytes >> (8 * byte)) & 0xff) << p;
    }
    for (uint64_t& word : planes[p]) word = 0;
  }
  pending = 0;
}

void CountFlips(const Mixer& mixer, absl::Span<const uint64_t> inputs, const uint64_t* mixed,
                uint64_t mask, FlipCounter& counter) {
  if (inputs.size() % kInputStep == 0)
    return HWY_DYNAMIC_DISPATCH(CountMaskFlips)(mixer, inputs, mixed, mask, counter);
  for (const uint64_t input : inputs) {
    const uint64_t flips = *mixed++ ^ mixer.Mix(input ^ mask);
    for (size_t bit = 0; bit < 64; ++bit) counter.totals[bit] += (flips >> bit) & 1;
  }
}

}  // namespace wormhash::lab
#endif  // HWY_ONCE
