// A page is the unit of storage in a set of codes (see code_set.h). It holds up to 1024 sorted
// numbers in the Elias-Fano encoding.
//
// A number consists of a 7-bit bucket and a remainder of `width` bits. For each of the 128 buckets
// in turn, the page's header has a 1 bit, followed by a 0 bit for each number in the bucket. The
// remainders are packed in the same order, starting at the word after the header. The buckets thus
// cost about two bits per number, and the b-th 1 bit marks the start of bucket b.
//
// The example below has 4 buckets instead of 128, and five numbers written as bucket:remainder.
//
//   numbers      0:a 0:b      2:c      3:d 3:e
//
//   bucket       0       1    2        3
//   header       1  0  0 1    1  0     1  0  0
//                   |  |         |        |  |
//   remainders      a  b         c        d  e

#ifndef WORMHASH_CODES_PAGE_H_
#define WORMHASH_CODES_PAGE_H_

#include <cstdint>

#include "absl/types/span.h"
#include "wormhash/internal/geometry.h"
#include "wormhash/internal/inline.h"

namespace wormhash::internal::codes {

inline constexpr int kBucketBits = 7;
inline constexpr uint64_t kBuckets = uint64_t{1} << kBucketBits;
inline constexpr uint64_t kMostInPage = 1024;
// One 8-byte load yields at least this many bits, starting at any bit position.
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

// Returns the bits of `words` from position `bit` up. At least the low kLoadedBits bits are valid.
WORMHASH_INLINE uint64_t LoadBits(const uint64_t* words, uint64_t bit) {
  return LoadWord(reinterpret_cast<const char*>(words) + bit / 8) >> (bit % 8);
}

// XORs `value`, which has `width` bits, into `words` at position `bit`. If the bits there were all
// 0, this stores the value.
WORMHASH_INLINE void FlipBits(uint64_t* words, uint64_t bit, int width, uint64_t value) {
  words[bit / 64] ^= value << (bit % 64);
  // XOR in the bits that spill into the next word. If none spill, this harmlessly XORs 0.
  words[(bit + static_cast<uint64_t>(width) - 1) / 64] ^= value >> 1 >> (63 - bit % 64);
}

// A search may read this many words past the end of a page.
inline constexpr uint64_t kOverreadWords = 3;

// A non-owning view of one page. The words may be damaged if they come from a file.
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

// Encodes `codes` as a page in `words`, which needs room for PageWords() words. The codes must be
// in ascending order, and may differ only in their bucket and remainder bits.
Page EncodePage(absl::Span<const uint64_t> codes, int width, uint64_t* words);

// Copies `page` to `words`, leaving out the number at `index`. `bucket` is that number's bucket.
Page PageWithout(const Page& page, uint64_t index, uint64_t bucket, uint64_t* words);

// Decodes `page` into `codes`, and returns the `page.count` codes, or fewer if the page is damaged.
// A page does not store the top bits that its codes share, so they are taken from `first_code`.
absl::Span<uint64_t> DecodePage(const Page& page, uint64_t first_code, uint64_t* codes);

}  // namespace wormhash::internal::codes

#endif  // WORMHASH_CODES_PAGE_H_
