#include "src/kinds/growing/page.h"

#include <algorithm>

#include "absl/numeric/bits.h"

namespace wormhash::internal::growing {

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
    // Before this 0 come the earlier 0s, and the 1s of the buckets up to its own.
    const uint64_t zero = i + (code[i] >> width) % kBuckets + 1;
    words[zero / 64] ^= uint64_t{1} << zero % 64;
    PutBits(remainders, i * static_cast<uint64_t>(width), width, code[i] & LowBits(width));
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

}  // namespace wormhash::internal::growing
