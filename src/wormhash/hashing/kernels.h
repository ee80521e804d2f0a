// The built-in hashers on many keys at once. Each call picks the best
// instruction set that the processor has.

#ifndef WORMHASH_HASHING_KERNELS_H_
#define WORMHASH_HASHING_KERNELS_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/types/span.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/mix_steps.h"

namespace wormhash::internal {

// Hashes 64-bit key words, which may lie at any address. `out` may be `words`.
void HashWords(const HasherSpec& hasher, const void* words, size_t count, uint64_t* out);
uint64_t HashWord(const HasherSpec& hasher, uint64_t word);

// Sets out[i] to the result of the steps on words[i] ^ salt.
void MixWords(absl::Span<const MixStep> steps, uint64_t salt, const void* words, size_t count,
              uint64_t* out);

struct Strings {
  static constexpr size_t kAhead = 32;

  // Prefetches a later string, since the bytes of the strings may lie anywhere.
  WORMHASH_INLINE void PrefetchAhead(size_t i) const {
    if (i + kAhead >= readable) return;
    __builtin_prefetch(views[i + kAhead].data());
    __builtin_prefetch(views[i + kAhead].data() + views[i + kAhead].size());
  }

  const std::string_view* views;
  size_t count;
  bool
      are_adjacent;  // In order in one buffer, where the processor itself fetches short ones ahead.
  size_t readable;   // So many may be read, with those that will be hashed next.
};

// Strings below this length are hashed without a branch on it.
inline constexpr size_t kShortString = 32;

// Returns false, having done nothing, on a processor without AVX-512.
bool Xxh64InVectors(const Strings& strings, uint64_t seed, uint64_t* out);

void HashStrings(const HasherSpec& hasher, const Strings& strings, uint64_t* out);
uint64_t HashString(const HasherSpec& hasher, std::string_view string);

// Returns the hash of the 4 bytes of a Parquet INT32 or FLOAT.
uint64_t HashParquetHalf(uint32_t bits);

}  // namespace wormhash::internal

#endif  // WORMHASH_HASHING_KERNELS_H_
