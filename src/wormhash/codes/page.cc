#include "wormhash/codes/page.h"

#include <algorithm>

#include "absl/numeric/bits.h"

namespace wormhash::internal::codes {
namespace {

// Copies `size` words, deleting the `width` bits at position `bit`. The higher bits shift down to
// close the gap, and the top is filled with zeros.
void CopyWithoutBits(const uint64_t* from, uint64_t size, uint64_t bit, int width, uint64_t* to) {
  const uint64_t first = bit / 64;
  std::copy_n(from, first, to);
  for (uint64_t i = first; i + 1 < size; ++i)
    to[i] = from[i] >> width | from[i + 1] << (64 - width);
  to[size - 1] = from[size - 1] >> width;
  const uint64_t stays = (uint64_t{1} << bit % 64) - 1;
  to[first] = (from[first] & stays) | (to[first] & ~stays);
}

}  // namespace

Page PageWithout(const Page& page, uint64_t index, uint64_t bucket, uint64_t* words) {
  CopyWithoutBits(page.words, HeaderWords(page.count), index + bucket + 1, 1, words);
  CopyWithoutBits(page.words + HeaderWords(page.count), RemainderWords(page.count, page.width),
                  index * static_cast<uint64_t>(page.width), page.width,
                  words + HeaderWords(page.count - 1));
  return {words, page.count - 1, page.width};
}

Page EncodePage(absl::Span<const uint64_t> codes, int width, uint64_t* words) {
  const Page page{words, codes.size(), width};
  if (codes.empty()) return page;
  std::fill_n(words, page.size(), 0);
  const uint64_t header_bits = kBuckets + page.count;
  std::fill_n(words, header_bits / 64, ~uint64_t{0});
  words[header_bits / 64] = (uint64_t{1} << header_bits % 64) - 1;
  uint64_t* const remainders = words + HeaderWords(page.count);
  const uint64_t* const code = codes.data();
  for (uint64_t i = 0; i < page.count; ++i) {
    // The header starts as all 1s, and each code clears one bit. Before the bit of code `i` come a
    // 0 for each earlier code, and a 1 for each bucket up to and including the code's own.
    const uint64_t zero = i + (code[i] >> width) % kBuckets + 1;
    words[zero / 64] ^= uint64_t{1} << zero % 64;
    FlipBits(remainders, i * static_cast<uint64_t>(width), width, code[i] & LowBits(width));
  }
  return page;
}

absl::Span<uint64_t> DecodePage(const Page& page, uint64_t first_code, uint64_t* codes) {
  uint64_t found = 0;
  for (uint64_t word = 0; word < HeaderWords(page.count) && found < page.count; ++word) {
    for (uint64_t zeros = ~LoadWord(page.words + word); zeros != 0 && found < page.count;
         zeros &= zeros - 1, ++found) {
      const uint64_t zero = 64 * word + static_cast<uint64_t>(absl::countr_zero(zeros));
      const uint64_t bucket = (zero - found - 1) % kBuckets;
      codes[found] = first_code | bucket << page.width | page.Remainder(found);
    }
  }
  return {codes, found};
}

}  // namespace wormhash::internal::codes
