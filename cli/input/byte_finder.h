// Finds every occurrence of up to three byte values in a text, in order. Compares 64 bytes at once
// and keeps a bit mask of the matches, because calling memchr() for each short line is slow.

#ifndef WORMHASH_CLI_INPUT_BYTE_FINDER_H_
#define WORMHASH_CLI_INPUT_BYTE_FINDER_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace wormhash::cli {

class ByteFinder {
 public:
  // Searches `text` for `a`, `b` and `c`. To search for fewer than three values, repeat one.
  ByteFinder(std::string_view text, char a, char b, char c)
      : text_(text), a_(a), b_(b), c_(c), found_(Look()) {}

  // Returns the position of the next match, or the text's size if there are no more matches.
  size_t Next() {
    while (found_ == 0) {
      if ((start_ += kStep) >= text_.size()) return text_.size();
      found_ = Look();
    }
    const size_t at = start_ + static_cast<size_t>(__builtin_ctzll(found_));
    found_ &= found_ - 1;
    return at;
  }

 private:
  static constexpr size_t kStep = 64;
  using Bytes = char __attribute__((vector_size(16)));

  // Packs the result of a vector comparison, 16 bytes that are each 0 or 0xff, into a 16-bit mask.
  template <typename Matches>
  static uint64_t BitsOf(Matches matches) {
#if defined(__SSE2__)
    // The movemask instruction collects the top bit of each byte.
    return static_cast<uint64_t>(_mm_movemask_epi8(__m128i(matches)));
#else
    // For each 8-byte half, the mask keeps the lowest bit of every byte. The multiplication then
    // gathers those eight bits in the top byte of the product, and the shift extracts that byte.
    constexpr uint64_t kLowBits = 0x0101010101010101;
    constexpr uint64_t kGather = 0x0102040810204080;
    uint64_t halves[2];
    std::memcpy(halves, &matches, sizeof(halves));
    return (halves[0] & kLowBits) * kGather >> 56 | (halves[1] & kLowBits) * kGather >> 56 << 8;
#endif
  }

  // Returns a mask in which bit i is set if the byte at `start_ + i` matches.
  uint64_t Look() const {
    uint64_t found = 0;
    // The end of the text is scanned byte by byte, so that no load reads past it.
    if (text_.size() - start_ < kStep) {
      for (size_t i = start_; i < text_.size(); ++i)
        found |= uint64_t{text_[i] == a_ || text_[i] == b_ || text_[i] == c_} << (i - start_);
      return found;
    }
    for (size_t i = 0; i < kStep; i += sizeof(Bytes)) {
      // Loads the next 16 bytes into a vector.
      Bytes bytes;
      std::memcpy(&bytes, text_.data() + start_ + i, sizeof(bytes));
      // Compares all 16 bytes with the three values, and adds the 16 result bits to the mask.
      found |= BitsOf((bytes == a_) | (bytes == b_) | (bytes == c_)) << i;
    }
    return found;
  }

  std::string_view text_;
  char a_, b_, c_;
  size_t start_ = 0;
  uint64_t found_;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_BYTE_FINDER_H_
