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

// A carry-save adder. At every bit position, adds the bits of `a`, `b` and `plane` (one binary
// digit of each counter). Leaves each sum's low bit in `plane`, and returns the carry bits.
HWY_INLINE Words CarrySave(Words& plane, Words a, Words b) {
  // Finds the positions where exactly one of `a` and `b` is set.
  const Words odd = a ^ b;
  // A position carries if at least two of its three bits are set.
  const Words carry = (a & b) | (odd & plane);
  // The low bit of the sum is the XOR of all three bits.
  plane = plane ^ odd;
  return carry;
}

// Adds the first `Count` vectors of `flips` to the counters, whose binary digit p is in
// `planes[p]`. Updates only log2(Count) planes, and leaves the remaining carry in `flips[0]`.
template <size_t Count>
HWY_INLINE void AddVectors(Words (&flips)[kVectors], uint64_t (*planes)[FlipCounter::kMaxLanes]) {
  // Loads the first plane, which holds one binary digit of each counter.
  Words plane = vectors::LoadWords(planes[0]);
  // Adds the vectors to the plane in pairs. Each pair yields one vector of carries.
  WORMHASH_UNROLL
  for (size_t i = 0; i < Count / 2; ++i)
    flips[i] = CarrySave(plane, flips[2 * i], flips[2 * i + 1]);
  vectors::StoreWords(plane, planes[0]);
  // Adds the carries, which are half as many vectors, to the next plane in the same way.
  if constexpr (Count > 2) AddVectors<Count / 2>(flips, planes + 1);
}

}  // namespace

void CountMaskFlips(const Mixer& mixer, absl::Span<const uint64_t> inputs, const uint64_t* mixed,
                    uint64_t mask, FlipCounter& counter) {
  for (size_t at = 0; at < inputs.size(); at += kVectors * kLanes) {
    // This iteration raises each counter by at most kVectors. Flushes first if one could overflow.
    if (counter.pending + kVectors >= 1 << FlipCounter::kPlanes) counter.Flush();
    counter.pending += kVectors;
    // Loads 16 vectors of inputs, and flips the bits of `mask` in every lane.
    Words flips[kVectors];
    WORMHASH_UNROLL
    for (size_t i = 0; i < kVectors; ++i)
      flips[i] = vectors::LoadWords(inputs.data() + at + i * kLanes) ^ vectors::Splat(mask);
    // Runs the mixer on all the flipped inputs.
    vectors::MixVectors(mixer.steps, flips);
    // XORs each result with the mixer's output for the unflipped input, to find the changed bits.
    WORMHASH_UNROLL
    for (size_t i = 0; i < kVectors; ++i)
      flips[i] = flips[i] ^ vectors::LoadWords(mixed + at + i * kLanes);
    // Adds the 16 vectors to planes 0 to 3, the low four binary digits of the counters.
    AddVectors<kVectors>(flips, counter.planes);
    // Ripples the carry out of plane 3 through the higher planes. In each plane, XOR gives the new
    // digit and AND gives the next carry.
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

void FlipCounter::Flush() {
  for (size_t p = 0; p < kPlanes && pending >> p != 0; ++p) {
    // Each pass handles one bit position in all eight bytes of a word at once.
    for (size_t bit = 0; bit < 8; ++bit) {
      // Byte k of `bytes` counts the lanes that have bit `8 * k + bit` set. The count is at most 8.
      uint64_t bytes = 0;
      for (const uint64_t word : planes[p]) bytes += (word >> bit) & 0x0101010101010101;
      // Adds each count to its bit position's total. A bit in plane `p` is worth 2^p.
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
    return WORMHASH_DISPATCH(CountMaskFlips)(mixer, inputs, mixed, mask, counter);
  for (const uint64_t input : inputs) {
    const uint64_t flips = *mixed++ ^ mixer.Mix(input ^ mask);
    for (size_t bit = 0; bit < 64; ++bit) counter.totals[bit] += (flips >> bit) & 1;
  }
}

}  // namespace wormhash::lab
#endif  // HWY_ONCE
