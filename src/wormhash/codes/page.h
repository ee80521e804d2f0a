// A page of a growing filter: up to 1024 sorted numbers, in Elias and Fano's code.
//
// A number is a 7-bit bucket and then a remainder of `width` bits. The page's
// header has, for each of the 128 buckets in turn, a 1 and then a 0 for each number
// in it. The remainders follow from the next word on, packed, in the same order. So
// the buckets cost about two bits a number, and the b-th 1 says where bucket b starts.
//
// This page has 4 buckets in place of 128, and holds five numbers, as bucket:remainder.
//
//   numbers      0:a 0:b      2:c      3:d 3:e
//
//   bucket       0       1    2        3
//   header       1  0  0 1    1  0     1  0  0
//                   |  |         |        |  |
//   remainders      a  b         c        d  e

#ifndef WORMHASH_CODES_PAGE_H_
#define WORMHASH_CODES_PAGE_H_

#include <cstddef>
#include <cstdint>

#include "absl/types/span.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"

namespace wormhash::internal::codes {

inline constexpr int kBucketBits = 7;
inline constexpr uint64_t kBuckets = uint64_t{1} << kBucketBits;
inline constexpr uint64_t kMostInPage = 1024;
// This many bits can be read from any bit position with one 8-byte load.
inline constexpr int kLoadedBits = 57;

// Returns a word with its lowest `count` bits set. `count` is 1 to 64.
constexpr uint64_t LowBits(int count) { return ~uint64_t{0} >> (64 - count); }

constexpr uint64_t HeaderWords(uint64_t count) { return (kBuckets + count + 63) / 64; }
constexpr uint64_t RemainderWords(uint64_t count, int width) {
  return (count * static_cast<uint64_t>(width) + 63) / 64;
}
constexpr uint64_t PageWords(uint64_t count, int width) {
  return count == 0 ? 0 : HeaderWords(count) + RemainderWords(count, width);
}
inline constexpr uint64_t kMostPageWords = PageWords(kMostInPage, kLoadedBits);

// Returns the bits from `bit` on, of which at least kLoadedBits are valid.
WORMHASH_INLINE uint64_t LoadBits(const uint64_t* words, uint64_t bit) {
  return LoadWord(reinterpret_cast<const char*>(words) + bit / 8) >> (bit % 8);
}

// Xors a value of `width` bits into the words at `bit`. Where the bits are all 0, that writes it.
WORMHASH_INLINE void FlipBits(uint64_t* words, uint64_t bit, int width, uint64_t value) {
  words[bit / 64] ^= value << (bit % 64);
  // The second word needs no branch: if the value lies within one word, this flips nothing in it.
  words[(bit + static_cast<uint64_t>(width) - 1) / 64] ^= value >> 1 >> (63 - bit % 64);
}

// A search may read this many words beyond its page.
inline constexpr uint64_t kOverreadWords = 3;

// A Page refers to the words of one page. If they come from a file, they may be damaged.
struct Page {
  WORMHASH_INLINE uint64_t size() const { return PageWords(count, width); }
  WORMHASH_INLINE uint64_t Remainder(uint64_t index) const {
    return LoadBits(words + HeaderWords(count), index * static_cast<uint64_t>(width)) &
           LowBits(width);
  }

  const uint64_t* words;
  uint64_t count;
  int width;
};

// Writes PageWords() words. The codes rise, and differ only in their buckets and remainders.
Page EncodePage(absl::Span<const uint64_t> codes, int width, uint64_t* words);

// Writes a copy of the page without its number at `index`, which is in `bucket`.
Page PageWithout(const Page& page, uint64_t index, uint64_t bucket, uint64_t* words);

// Writes page.count codes, or fewer if the page is damaged. `first_code` is the
// least that the page could hold.
absl::Span<uint64_t> DecodePage(const Page& page, uint64_t first_code, uint64_t* codes);

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_PAGE_H_
