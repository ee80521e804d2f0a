// A most-significant-digit radix sort for 64-bit words. On random words it is several times as fast
// as std::sort, and on any other input it still takes linear time.

#include <algorithm>
#include <utility>

#include "absl/numeric/bits.h"
#include "wormhash/collectors/collector.h"

namespace wormhash::internal {
namespace {

constexpr size_t kFewWords = 24;
constexpr int kMostDigitBits = 12;

void InsertionSort(const uint64_t* from, size_t count, uint64_t* to) {
  for (size_t i = 0; i < count; ++i) {
    const uint64_t word = from[i];
    size_t at = i;
    for (; at > 0 && to[at - 1] > word; --at) to[at] = to[at - 1];
    to[at] = word;
  }
}

}  // namespace

// NOLINTNEXTLINE(misc-no-recursion): each level uses up at least five of the 64 bits.
void SortWords(uint64_t* words, size_t count, uint64_t* scratch, int equal_bits) {
  if (count <= kFewWords) return InsertionSort(words, count, words);
  if (equal_bits >= 64) return;
  if (count > UINT32_MAX) return std::sort(words, words + count);
  // Choose the digit width. A small input gets about one bin for each word, so that no recursion is
  // likely to be needed. A large input gets fewer bins, each meant to fit in the cache.
  const auto width = static_cast<int>(absl::bit_width(count));
  const int bits =
      width <= kMostDigitBits + 1 ? std::min(width, kMostDigitBits) : std::clamp(width - 10, 5, 10);
  const auto digit = [=](uint64_t word) { return word << equal_bits >> (64 - bits); };
  const size_t bins = size_t{1} << bits;
  uint32_t ends[size_t{1} << kMostDigitBits];
  std::fill_n(ends, bins, 0);
  for (size_t i = 0; i < count; ++i) ++ends[digit(words[i])];
  uint32_t largest = 0;
  for (uint32_t bin = 0, start = 0; bin < bins; ++bin) {
    largest = std::max(largest, ends[bin]);
    start += std::exchange(ends[bin], start);
  }
  for (size_t i = 0; i < count; ++i) scratch[ends[digit(words[i])]++] = words[i];
  for (size_t bin = 0, start = 0; largest > kFewWords && bin < bins; start = ends[bin++]) {
    if (ends[bin] - start > kFewWords)
      SortWords(scratch + start, ends[bin] - start, words + start, equal_bits + bits);
  }
  // Only the bins of at most kFewWords words are still unsorted, so an insertion sort is fast.
  InsertionSort(scratch, count, words);
}

}  // namespace wormhash::internal
