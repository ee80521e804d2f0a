// The built-in hashers on vectors of 64-bit keys.

#include <cstring>

#include "src/kernels/kernels.h"
#include "wormhash/hashers.h"

// clang-format off
#include "src/kernels/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/kernels/hash_kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "src/kernels/mix-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

namespace {

constexpr size_t kVectors = 8;
constexpr size_t kRun = kVectors * kLanes;

struct MixerRun {
  HWY_INLINE void operator()(Words (&vectors)[kVectors]) const {
    WORMHASH_UNROLL
    for (Words& x : vectors) x = x ^ Splat(salt);
    MixVectors(steps, vectors);
  }

  absl::Span<const MixStep> steps;
  uint64_t salt;
};

struct Xxh64Run {
  HWY_INLINE void operator()(Words (&vectors)[kVectors]) const {
    WORMHASH_UNROLL
    for (Words& h : vectors) {
      h = Splat(seed + kXxhPrime5 + 8) ^
          (hn::RotateRight<33>(h * Splat(kXxhPrime2)) * Splat(kXxhPrime1));
      h = hn::RotateRight<37>(h) * Splat(kXxhPrime1) + Splat(kXxhPrime4);
      h = (h ^ hn::ShiftRight<33>(h)) * Splat(kXxhPrime2);
      h = (h ^ hn::ShiftRight<29>(h)) * Splat(kXxhPrime3);
      h = h ^ hn::ShiftRight<32>(h);
    }
  }

  uint64_t seed;
};

struct Xxh3Run {
  HWY_INLINE void operator()(Words (&vectors)[kVectors]) const {
    WORMHASH_UNROLL
    for (Words& h : vectors) {
      h = hn::RotateRight<32>(h) ^ Splat(Xxh3WordKey(seed));
      h = (h ^ hn::RotateRight<15>(h) ^ hn::RotateRight<40>(h)) * Splat(kXxh3Multiplier);
      h = (h ^ (hn::ShiftRight<35>(h) + Splat(8))) * Splat(kXxh3Multiplier);
      h = h ^ hn::ShiftRight<28>(h);
    }
  }

  uint64_t seed;
};

// Reads bytes, since the words may be of any 64-bit integer type.
template <typename Run>
HWY_INLINE void HashRun(const Run& run, const uint8_t* words, uint64_t* out) {
  Words vectors[kVectors];
  WORMHASH_UNROLL
  for (size_t i = 0; i < kVectors; ++i)
    hwy::CopyBytes<sizeof(Words)>(words + i * sizeof(Words), &vectors[i].raw);
  run(vectors);
  WORMHASH_UNROLL
  for (size_t i = 0; i < kVectors; ++i) StoreWords(vectors[i], out + i * kLanes);
}

template <typename Run>
HWY_INLINE void HashAll(const Run& run, const void* words, size_t count, uint64_t* out) {
  const auto* bytes = static_cast<const uint8_t*>(words);
  for (; count >= kRun; count -= kRun, bytes += 8 * kRun, out += kRun) {
    // Between runs, a filter's own cache misses starve the hardware prefetcher.
    WORMHASH_UNROLL
    for (size_t byte = 0; byte < 8 * kRun; byte += 64) __builtin_prefetch(bytes + byte + 2048);
    HashRun(run, bytes, out);
  }
  if (count == 0) return;
  uint64_t rest[kRun] = {};
  std::memcpy(rest, bytes, 8 * count);
  HashRun(run, reinterpret_cast<const uint8_t*>(rest), rest);
  std::memcpy(out, rest, 8 * count);
}

}  // namespace

void MixWords(absl::Span<const MixStep> steps, uint64_t salt, const void* words, size_t count,
              uint64_t* out) {
  HashAll(MixerRun{steps, salt}, words, count, out);
}

void HashWords(HasherId id, uint64_t key, const void* words, size_t count, uint64_t* out) {
  if (id == HasherId::kXxh64) return HashAll(Xxh64Run{key}, words, count, out);
  if (id == HasherId::kXxh3) return HashAll(Xxh3Run{key}, words, count, out);
  const MixerDefinition& mixer = kMixers[MixerRowOf(id)];
  MixWords({mixer.steps, mixer.step_count}, key, words, count, out);
}

// Narrower vectors have no 64-bit multiply.
bool VectorHashingPays() { return kLanes >= 4; }

uint64_t CountSetBits(const uint64_t* words, size_t count) {
  uint64_t set = 0;
  for (size_t i = 0; i < count; ++i) set += hwy::PopCount(words[i]);
  return set;
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

HWY_EXPORT(MixWords);
HWY_EXPORT(HashWords);
HWY_EXPORT(VectorHashingPays);
HWY_EXPORT(CountSetBits);

void MixWords(absl::Span<const MixStep> steps, uint64_t salt, const void* words, size_t count,
              uint64_t* out) {
  HWY_DYNAMIC_DISPATCH(MixWords)(steps, salt, words, count, out);
}

void HashWords(HasherId id, uint64_t key, const void* words, size_t count, uint64_t* out) {
  HWY_DYNAMIC_DISPATCH(HashWords)(id, key, words, count, out);
}

bool VectorHashingPays() { return HWY_DYNAMIC_DISPATCH(VectorHashingPays)(); }

uint64_t CountSetBits(const uint64_t* words, size_t count) {
  return HWY_DYNAMIC_DISPATCH(CountSetBits)(words, count);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
