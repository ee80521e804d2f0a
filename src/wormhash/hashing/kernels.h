// Functions that apply the built-in hashers to many keys at once. Each call uses the best
// instruction set that the processor supports.

#ifndef WORMHASH_HASHING_KERNELS_H_
#define WORMHASH_HASHING_KERNELS_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/types/span.h"
#include "wormhash/internal/hasher_id.h"
#include "wormhash/internal/mix_steps.h"

namespace wormhash::internal {

// These hash `count` 64-bit keys from `words` into `out`. `words` need not be aligned, and `out`
// may be the same array as `words`. HashWords() takes the last `count % kWordStep` keys one by one.
inline constexpr size_t kWordStep = 8;
void HashWordsInVectors(const HasherSpec& hasher, const void* words, size_t count, uint64_t* out);
void HashWordsOneByOne(const HasherSpec& hasher, const void* words, size_t count, uint64_t* out);
WORMHASH_INLINE void HashWords(const HasherSpec& hasher, const void* words, size_t count,
                               uint64_t* out) {
  const size_t whole = count - count % kWordStep;
  if (whole != 0) HashWordsInVectors(hasher, words, whole, out);
  if (whole != count)
    HashWordsOneByOne(hasher, static_cast<const char*>(words) + 8 * whole, count - whole,
                      out + whole);
}
uint64_t HashWord(const HasherSpec& hasher, uint64_t word);

// Sets out[i] to the result of applying `steps`, in order, to words[i] ^ salt.
void MixWords(absl::Span<const MixStep> steps, uint64_t salt, const void* words, size_t count,
              uint64_t* out);

// These convert `count` values, in Arrow's layouts, to the words of internal/values.h. The values
// need not be aligned. A decimal's `width` is 4, 8 or 16. `salt` is as for WordOfInteger().
void WordsOfDates(const void* days, size_t count, uint64_t* out);
void WordsOfDatesInMilliseconds(const void* times, size_t count, uint64_t* out);
void WordsOfDecimals(const void* decimals, size_t width, int scale, uint64_t salt, size_t count,
                     uint64_t* out);
void WordsOfTimestamps(const void* ticks, uint64_t nanoseconds_in_a_tick, size_t count,
                       uint64_t* out);
void WordsOfWideIntegers(const void* integers, bool are_signed, uint64_t salt, size_t count,
                         uint64_t* out);

// Sets earlier[i] to CombineHashes(earlier[i], last[i]), for each i below `count`.
void CombineEach(uint64_t* earlier, const uint64_t* last, size_t count);

struct Strings {
  static constexpr size_t kAhead = 32;

  // Prefetches both ends of string i + kAhead, since the strings may be scattered in memory.
  WORMHASH_INLINE void PrefetchAhead(size_t i) const {
    if (i + kAhead >= readable) return;
    __builtin_prefetch(views[i + kAhead].data());
    __builtin_prefetch(views[i + kAhead].data() + views[i + kAhead].size());
  }

  const std::string_view* views;
  size_t count;
  // True if the strings lie in order in one buffer. Short strings then need no explicit prefetch.
  bool are_adjacent;
  size_t readable;  // The length of `views`. The entries after `count` are only prefetched.
};

// A string is short if it has fewer than kShortString bytes, which is the size of XXH64's stripe.
// It is long if it has at least kLongString bytes, and otherwise it is of medium length. Batches
// avoid branching on the length of each string, except for long strings, whose time goes elsewhere.
inline constexpr size_t kShortString = 32;
inline constexpr size_t kLongString = 192;

// Writes the XXH64 hash of each string to `out`, using AVX-512, and returns true. Returns false
// without writing anything if the processor lacks AVX-512.
bool Xxh64InVectors(const Strings& strings, uint64_t seed, uint64_t* out);

void HashStrings(const HasherSpec& hasher, const Strings& strings, uint64_t* out);
uint64_t HashString(const HasherSpec& hasher, std::string_view string);

// Returns the hash of the 4 bytes of a Parquet INT32 or FLOAT.
uint64_t HashParquetHalf(uint32_t bits);

}  // namespace wormhash::internal

#endif  // WORMHASH_HASHING_KERNELS_H_
