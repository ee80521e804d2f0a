// Vector versions of the built-in hashers for 64-bit keys, with one key in each SIMD lane.

#include <cstring>

#include "wormhash/hashing/hash_stream.h"
#include "wormhash/hashing/kernels.h"
#include "wormhash/internal/mixer_table.h"

// clang-format off
#include "wormhash/simd/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/hashing/word_kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "wormhash/hashing/mix-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::HWY_NAMESPACE {

namespace {

constexpr size_t kVectors = 8;
constexpr size_t kRun = kVectors * kLanes;

struct MixerRun {
  template <size_t Count>
  HWY_INLINE void operator()(Words (&vectors)[Count]) const {
    WORMHASH_UNROLL
    for (Words& x : vectors) x = x ^ Splat(salt);
    MixVectors(steps, vectors);
  }

  absl::Span<const MixStep> steps;
  uint64_t salt;
};

struct Xxh64Run {
  template <size_t Count>
  HWY_INLINE void operator()(Words (&vectors)[Count]) const {
    WORMHASH_UNROLL
    for (Words& h : vectors) {
      // Each lane holds its key after one XXH64 round. The steps are those of Xxh64OfWord().
      h = Multiply(hn::RotateRight<33>(Multiply(h, Splat(kXxhPrime2))), Splat(kXxhPrime1));
      // Each lane is xored with XXH64's initial hash for an 8-byte input, and then rotated.
      h = hn::RotateRight<37>(h ^ Splat(seed + kXxhPrime5 + 8));
      // Each lane holds the finished hash.
      h = Xxh64Avalanche(Multiply(h, Splat(kXxhPrime1)) + Splat(kXxhPrime4));
    }
  }

  uint64_t seed;
};

struct Xxh3Run {
  template <size_t Count>
  HWY_INLINE void operator()(Words (&vectors)[Count]) const {
    WORMHASH_UNROLL
    for (Words& h : vectors) {
      // Each lane swaps the 32-bit halves of its key, and xors in a word derived from the seed.
      h = hn::RotateRight<32>(h) ^ Splat(Xxh3WordKey(seed));
      // Each lane goes through the two multiply rounds of Xxh3OfWord(). The 8 is the key's length.
      h = Multiply(h ^ hn::RotateRight<15>(h) ^ hn::RotateRight<40>(h), Splat(kXxh3Multiplier));
      h = Multiply(h ^ (hn::ShiftRight<35>(h) + Splat(8)), Splat(kXxh3Multiplier));
      // Each lane holds the finished hash.
      h = h ^ hn::ShiftRight<28>(h);
    }
  }

  uint64_t seed;
};

// Hashes `Count` vectors of keys. It reads the keys as bytes, which is valid under the aliasing
// rules whichever 64-bit integer type they have.
template <size_t Count, typename Run>
HWY_INLINE void HashRun(const Run& run, const uint8_t* words, uint64_t* out) {
  Words vectors[Count];
  WORMHASH_UNROLL
  for (size_t i = 0; i < Count; ++i)
    hwy::CopyBytes<sizeof(Words)>(words + i * sizeof(Words), &vectors[i].raw);
  run(vectors);
  WORMHASH_UNROLL
  for (size_t i = 0; i < Count; ++i) StoreWords(vectors[i], out + i * kLanes);
}

template <typename Run>
HWY_INLINE void HashAll(const Run& run, const void* words, size_t count, uint64_t* out) {
  const auto* bytes = static_cast<const uint8_t*>(words);
  for (; count >= kRun; count -= kRun, bytes += 8 * kRun, out += kRun) {
    WORMHASH_UNROLL
    for (size_t byte = 0; byte < 8 * kRun; byte += 64)
      __builtin_prefetch(bytes + byte + HashStream::kBytesAhead);
    HashRun<kVectors>(run, bytes, out);
  }
  // A short batch prefetches past its end too, because the next batch's keys often lie there.
  for (size_t byte = 0; byte < 8 * count; byte += 64)
    __builtin_prefetch(bytes + byte + HashStream::kBytesAhead);
  for (; count >= 2 * kLanes; count -= 2 * kLanes, bytes += 16 * kLanes, out += 2 * kLanes)
    HashRun<2>(run, bytes, out);
  if (count >= kLanes) {
    HashRun<1>(run, bytes, out);
    count -= kLanes;
    bytes += 8 * kLanes;
    out += kLanes;
  }
  if (count == 0) return;
  uint64_t rest[kLanes] = {};
  std::memcpy(rest, bytes, 8 * count);
  HashRun<1>(run, reinterpret_cast<const uint8_t*>(rest), rest);
  std::memcpy(out, rest, 8 * count);
}

}  // namespace

void MixWords(absl::Span<const MixStep> steps, uint64_t salt, const void* words, size_t count,
              uint64_t* out) {
  HashAll(MixerRun{steps, salt}, words, count, out);
}

void HashWordsInVectors(const HasherSpec& hasher, const void* words, size_t count, uint64_t* out) {
  if constexpr (kLanes < 4) {
    // Instruction sets with under four lanes lack a fast 64-bit multiply, so scalar code is faster.
    HashWordsOneByOne(hasher, words, count, out);
  } else if (MixerRowOf(hasher.id) >= 0) {
    const MixerDefinition& mixer = kMixers[MixerRowOf(hasher.id)];
    MixWords({mixer.steps, mixer.step_count}, hasher.salt, words, count, out);
  } else if (hasher.id == HasherId::kXxh3) {
    HashAll(Xxh3Run{hasher.seed}, words, count, out);
  } else {
    HashAll(Xxh64Run{hasher.seed}, words, count, out);
  }
}

}  // namespace wormhash::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal {

void MixWords(absl::Span<const MixStep> steps, uint64_t salt, const void* words, size_t count,
              uint64_t* out) {
  WORMHASH_DISPATCH(MixWords)(steps, salt, words, count, out);
}

void HashWordsInVectors(const HasherSpec& hasher, const void* words, size_t count, uint64_t* out) {
  WORMHASH_DISPATCH(HashWordsInVectors)(hasher, words, count, out);
}

}  // namespace wormhash::internal
#endif  // HWY_ONCE
