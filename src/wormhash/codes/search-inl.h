// Kernels that find a code in its page and insert a code into a page. page.h describes a page's
// header, buckets and remainders. Only OpenGap() uses SIMD vectors. The rest is scalar, but is
// compiled for each instruction set so that it can use that set's bit-counting instructions.

// Highway includes this file once for each instruction set, so the include guard toggles.
#if defined(WORMHASH_CODES_SEARCH_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef WORMHASH_CODES_SEARCH_INL_H_
#undef WORMHASH_CODES_SEARCH_INL_H_
#else
#define WORMHASH_CODES_SEARCH_INL_H_
#endif

#include <algorithm>
#include <cstring>

#include "hwy/highway.h"
#include "wormhash/codes/mutable_set.h"

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::codes::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Returns the position of set bit number `rank` in `word`, counting from 0 at the lowest set bit.
HWY_INLINE uint64_t SelectInWord(uint64_t word, uint64_t rank) {
#if HWY_ARCH_X86 && !WORMHASH_PORTABLE_TARGET && !defined(HWY_DISABLE_BMI2_FMA)
  // PDEP deposits a single 1 at the wanted set bit of `word`, and TZCNT gives its position.
  return _tzcnt_u64(_pdep_u64(uint64_t{1} << rank, word));
#else
  // Binary search: skip the lower half of the remaining bits if it has at most `rank` set bits.
  uint64_t position = 0;
  for (int half = 32; half != 0; half /= 2) {
    const uint64_t below = hwy::PopCount(word >> position & LowBits(half));
    position += rank >= below ? static_cast<uint64_t>(half) : 0;
    rank -= rank >= below ? below : 0;
  }
  return position;
#endif
}

// Returns the index of the first code of `bucket`. A damaged page may give any number.
HWY_INLINE uint64_t StartOfBucket(const Page& page, uint64_t bucket) {
  // Find the header word with the 1 bit that marks this bucket's start. It is usually among the
  // first four words, which are scanned without branches. Every non-empty page has four or more.
  constexpr uint64_t kUsualWords = 4;
  uint64_t word = 0;
  uint64_t rank = bucket;
  uint64_t ones = 0;
  WORMHASH_UNROLL
  for (uint64_t i = 0; i < kUsualWords; ++i) {
    const uint64_t in_word = hwy::PopCount(LoadWord(page.words + i));
    ones += in_word;
    const uint64_t is_before = ones <= bucket ? 1 : 0;
    word += is_before;
    rank -= in_word & -is_before;
  }
  // If the header is longer, go on one word at a time.
  for (; HWY_UNLIKELY(rank >= hwy::PopCount(LoadWord(page.words + word))); ++word) {
    if (word + 1 >= HeaderWords(page.count)) return page.count;
    rank -= hwy::PopCount(LoadWord(page.words + word));
  }
  // Count the earlier codes, which are the 0s that precede the bucket's 1 bit in the header.
  return 64 * word + SelectInWord(LoadWord(page.words + word), rank) - bucket;
}

// Looks for one code in its page. Reading the header and reading the remainders are separate steps,
// so that a batch can prefetch the memory for each step.
struct Search {
  HWY_INLINE void Start(const Page& in_page, uint64_t code) {
    page = in_page;
    bucket = (code >> page.width) % kBuckets;
    wanted = code & LowBits(page.width);
  }

  HWY_INLINE void ReadHeader() {
    index = page.count == 0 ? 0 : std::min(StartOfBucket(page, bucket), page.count);
  }

  HWY_INLINE bool ReadRemainders() {
    if (HWY_UNLIKELY(page.count == 0)) return false;
    // Count the bucket's codes, up to kUsualCodes + 1. They are the run of 0s that follows the
    // bucket's 1 bit in the header.
    constexpr uint64_t kUsualCodes = 3;
    const uint64_t header = LoadBits(page.words, index + bucket + 1);
    const uint64_t codes =
        std::min<uint64_t>(hwy::Num0BitsBelowLS1Bit_Nonzero64(header | uint64_t{2} << kUsualCodes),
                           page.count - index);
    // Most buckets have at most kUsualCodes codes, so compare that many remainders with `wanted`,
    // without branches. Bit i of `below` and of `equal` holds the result for the i-th remainder.
    uint64_t below = 0;
    uint64_t equal = 0;
    WORMHASH_UNROLL
    for (uint64_t i = kUsualCodes; i-- > 0;) {
      const uint64_t remainder = page.Remainder(index + i);
      below = 2 * below + uint64_t{remainder < wanted};
      equal = 2 * equal + uint64_t{remainder == wanted};
    }
    // Mask off the remainders of later buckets, and advance past the codes that are below `wanted`.
    const uint64_t in_bucket = (uint64_t{1} << codes) - 1;
    const uint64_t passed = hwy::PopCount(below & in_bucket);
    index += passed;
    // The search is over if the bucket has at most kUsualCodes codes, or if a compared remainder
    // was at least `wanted`. Otherwise, scan the rest of the bucket.
    if (HWY_LIKELY(passed + codes <= 2 * kUsualCodes)) return (equal & in_bucket) != 0;
    for (; index < page.count && (ShiftedToBit(page.words, index + bucket + 1) & 1) == 0; ++index) {
      const uint64_t remainder = page.Remainder(index);
      if (remainder >= wanted) return remainder == wanted;
    }
    return false;
  }

  HWY_INLINE bool Find(const Page& in_page, uint64_t code) {
    Start(in_page, code);
    ReadHeader();
    return ReadRemainders();
  }

  Page page;
  uint64_t bucket;
  uint64_t wanted;
  // ReadHeader() sets this to the index of the bucket's first code. ReadRemainders() advances it to
  // the index where the wanted code is, or would be inserted.
  uint64_t index;
};

// Inserts `width` zero bits at position `bit` of the `size` words, shifting the higher bits up. The
// top `width` bits of the last word must be 0.
HWY_INLINE void OpenGap(uint64_t* words, uint64_t size, uint64_t bit, int width) {
  uint64_t* const first = words + bit / 64;
  uint64_t* last = words + size - 1;
  // Split the word that contains `bit` into the bits below `bit`, which stay, and those that move.
  const uint64_t stays = *first & ((uint64_t{1} << bit % 64) - 1);
  const uint64_t moves = *first ^ stays;
  const hn::ScalableTag<uint64_t> tag;
  const auto lanes = static_cast<ptrdiff_t>(hn::Lanes(tag));
  // Shifts one vector of words. Each SIMD lane shifts its word left by `width`, and fills the low
  // bits with the top bits of the previous word. A second load supplies those previous words.
  const auto shifted = [&](const uint64_t* at) HWY_ATTR {
    return hn::ShiftLeftSame(hn::LoadU(tag, at), width) |
           hn::ShiftRightSame(hn::LoadU(tag, at - 1), 64 - width);
  };
  if (last - first > lanes) {
    // Compute the lowest vector now, before the loop overwrites any of its input.
    const auto lowest = shifted(first + 2);
    // Shift whole vectors from the top down, so that every word is read before it is overwritten.
    for (; last - first > lanes + 1; last -= lanes)
      hn::StoreU(shifted(last - lanes + 1), tag, last - lanes + 1);
    // Store the lowest vector. It covers the words that the loop left, so they need no scalar loop.
    const uint64_t second = first[1];
    hn::StoreU(lowest, tag, first + 2);
    // Shift first[1] separately, because its low bits come from `moves`, not from all of first[0].
    first[1] = second << width | moves >> (64 - width);
  } else if (last > first) {
    // There are too few words to fill a vector, so shift them one at a time from the top down.
    for (; last > first + 1; --last) *last = *last << width | last[-1] >> (64 - width);
    first[1] = first[1] << width | moves >> (64 - width);
  }
  // In the word that contains `bit`, shift only the bits from `bit` up, which opens the gap.
  *first = moves << width | stays;
}

// Inserts a 0 at position `bit` of a header of `size` words, shifting the higher bits up by one.
HWY_INLINE void OpenGapInHeader(uint64_t* words, uint64_t size, uint64_t bit) {
  const uint64_t stays = words[bit / 64] & ((uint64_t{1} << bit % 64) - 1);
  uint64_t carried = words[bit / 64] ^ stays;
  words[bit / 64] = carried << 1 | stays;
  for (uint64_t i = bit / 64 + 1; i < size; ++i) {
    const uint64_t word = words[i];
    words[i] = word << 1 | carried >> 63;
    carried = word;
  }
}

// Inserts a code into its page, at the position where `search` failed to find it. The page must be
// neither empty nor full. Returns false if allocation fails.
HWY_INLINE bool AddToPage(MutableSet& set, CodeSet::Place place, const Search& search) {
  const Page& page = search.page;
  uint64_t* const words = set.GrowPage(place, page);
  if (words == nullptr) return false;
  const uint64_t header_words = HeaderWords(page.count + 1);
  const uint64_t old_words = RemainderWords(page.count, page.width);
  const uint64_t new_words = RemainderWords(page.count + 1, page.width);
  uint64_t* const remainders = words + header_words;
  // If the header needs another word, move the remainders up by one word to make room.
  if (HWY_UNLIKELY(header_words != HeaderWords(page.count))) {
    std::memmove(remainders, remainders - 1, 8 * old_words);
    remainders[-1] = 0;
  }
  // If the remainders need another word, clear that word.
  remainders[new_words - 1] &= new_words == old_words ? ~uint64_t{0} : 0;
  // Insert the remainder in sorted order, and then insert the code's 0 bit into the header.
  const uint64_t bit = search.index * static_cast<uint64_t>(page.width);
  OpenGap(remainders, new_words, bit, page.width);
  FlipBits(remainders, bit, page.width, search.wanted);
  OpenGapInHeader(words, header_words, search.index + search.bucket + 1);
  return true;
}

// Inserts `code` into the overflow if its page is full, or into a new page if its page is empty.
inline HWY_NOINLINE bool AddElsewhere(MutableSet& set, CodeSet::Place place, uint64_t code) {
  if (set.codes().PageAt(place).count != 0) return set.AddToOverflow(code).ok();
  uint64_t words[PageWords(1, kLoadedBits)];
  return set.SetPage(place, EncodePage({&code, 1}, place.width, words)).ok();
}

// Inserts `code`, which `search` did not find. Returns false if allocation fails.
HWY_INLINE bool AddNew(MutableSet& set, CodeSet::Place place, const Search& search, uint64_t code) {
  const uint64_t count = search.page.count;
  const bool added = count == 0 || count == kMostInPage ? AddElsewhere(set, place, code)
                                                        : AddToPage(set, place, search);
  if (added) set.SplitIfDue();
  return added;
}

// Prefetches `address`. A prefetch never faults, so an address from a damaged file is safe.
HWY_INLINE void Fetch(uintptr_t address) {
  __builtin_prefetch(reinterpret_cast<void*>(address));  // NOLINT(performance-no-int-to-ptr)
}

// Prefetches what a search for `code` reads: its page's header, and the likely place of its
// bucket's remainders. If `Inserts`, also prefetches the later remainders, which an insert shifts.
template <bool Inserts>
HWY_INLINE void PrefetchPage(const CodeSet& set, uint64_t code) {
  constexpr uint64_t kLine = 64;
  const CodeSet::Place place = set.Locate(code);
  const uint64_t entry = LoadWord(place.entry);
  const uint64_t count = entry & LowBits(kCountBits);
  const uintptr_t start = set.base + 8 * (entry >> kCountBits);
  const uintptr_t remainders = start + 8 * HeaderWords(count);
  const uint64_t bytes = count * static_cast<uint64_t>(place.width) / 8;
  // Estimate the bucket's address by assuming that the codes are spread evenly over the buckets.
  const uintptr_t guess = remainders + (code >> place.width) % kBuckets * bytes / kBuckets;

  Fetch(start);
  Fetch(guess - kLine / 2 + 8);
  Fetch(guess + kLine / 2);
  Fetch(remainders);
  if constexpr (Inserts) {
    WORMHASH_UNROLL
    for (uint64_t line = 1; line < 8; ++line)
      Fetch(std::min(guess + kLine / 2 + kLine * line, remainders + bytes + 8));
  }
}

// Calls finish(i, search) for each of `codes` in order. `search` has already done ReadHeader().
//
// A query makes three loads, each of which gives the address of the next: the index entry, the
// header and the remainders. So the loop is a software pipeline, in which each stage prefetches for
// the next. One iteration runs the four stages on four different codes, `ahead` apart. Early
// iterations skip the later stages, because `i` wraps around to a huge number.
template <typename Finish>
HWY_INLINE void SearchEach(const CodeSet& set, const uint64_t* codes, size_t count, Finish finish) {
  // A short batch has its stages closer together, so that no iteration is idle.
  const size_t ahead = std::min<size_t>(10, count);
  constexpr size_t kRing = 32;
  CodeSet::Place places[kRing];
  Search searches[kRing];
  for (size_t turn = 0; turn < count + 3 * ahead; ++turn) {
    // Stage 1 locates the code's index entry and prefetches it.
    if (const size_t i = turn; i < count) {
      places[i % kRing] = set.Locate(codes[i]);
      __builtin_prefetch(places[i % kRing].entry);
    }
    // Stage 2 reads the index entry, and prefetches both ends of the page's header.
    if (const size_t i = turn - ahead; i < count) {
      Search& search = searches[i % kRing];
      search.Start(set.PageAt(places[i % kRing]), codes[i]);
      Fetch(reinterpret_cast<uintptr_t>(search.page.words));
      Fetch(reinterpret_cast<uintptr_t>(search.page.words) + 8 * HeaderWords(search.page.count));
    }
    // Stage 3 finds the bucket in the header, and prefetches the bucket's first remainders.
    if (const size_t i = turn - 2 * ahead; i < count) {
      Search& search = searches[i % kRing];
      search.ReadHeader();
      const auto width = static_cast<uint64_t>(search.page.width);
      const uintptr_t at = reinterpret_cast<uintptr_t>(search.page.words) +
                           8 * HeaderWords(search.page.count) + search.index * width / 8;
      Fetch(at);
      Fetch(at + width / 4 + 8);
    }
    // Stage 4 calls `finish`, which compares the remainders.
    if (const size_t i = turn - 3 * ahead; i < count) finish(i, searches[i % kRing]);
  }
}

// Calls change(i) for each of `codes` in order, until a call returns false. Returns the number of
// calls that returned true. The loop prefetches each code's index entry, and later its page. It
// looks up those addresses afresh each time, because a call of `change` may move any page.
template <typename Change>
HWY_INLINE size_t ChangeEach(const CodeSet& set, const uint64_t* codes, size_t count,
                             Change change) {
  const size_t ahead = std::min<size_t>(8, count);
  for (size_t turn = 0; turn < count + 2 * ahead; ++turn) {
    if (turn < count) __builtin_prefetch(set.Locate(codes[turn]).entry);
    if (const size_t i = turn - ahead; i < count) PrefetchPage<true>(set, codes[i]);
    if (const size_t i = turn - 2 * ahead; i < count && !change(i)) return i;
  }
  return count;
}

}  // namespace wormhash::internal::codes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // WORMHASH_CODES_SEARCH_INL_H_
