// Finding a code in its page, and adding one to it. The vectors only move a page's bits; the rest
// is scalar, and is compiled for each instruction set for the sake of its bit counting.

// Highway includes this once for each target.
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

// Returns the position of the 1 that has `rank` others below it.
HWY_INLINE uint64_t SelectInWord(uint64_t word, uint64_t rank) {
#if HWY_ARCH_X86 && !WORMHASH_PORTABLE_TARGET && !defined(HWY_DISABLE_BMI2_FMA)
  return _tzcnt_u64(_pdep_u64(uint64_t{1} << rank, word));
#else
  uint64_t position = 0;
  for (int half = 32; half != 0; half /= 2) {
    const uint64_t below = hwy::PopCount(word >> position & LowBits(half));
    position += rank >= below ? static_cast<uint64_t>(half) : 0;
    rank -= rank >= below ? below : 0;
  }
  return position;
#endif
}

// Returns the index of the bucket's first code. For a damaged page, the result may be any number.
HWY_INLINE uint64_t StartOfBucket(const Page& page, uint64_t bucket) {
  // The usual header is searched without a branch. A page has at least this many words.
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
  for (; HWY_UNLIKELY(rank >= hwy::PopCount(LoadWord(page.words + word))); ++word) {
    if (word + 1 >= HeaderWords(page.count)) return page.count;
    rank -= hwy::PopCount(LoadWord(page.words + word));
  }
  return 64 * word + SelectInWord(LoadWord(page.words + word), rank) - bucket;
}

// A Search looks for one code in its page. It reads the header and then the remainders in separate
// steps, so that a batch can prefetch for each.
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
    // The bucket's codes are the 0s from this bit of the header on. Most buckets have
    // few, and those are compared without a branch.
    constexpr uint64_t kUsualCodes = 3;
    const uint64_t header = LoadBits(page.words, index + bucket + 1);
    const uint64_t codes =
        std::min<uint64_t>(hwy::Num0BitsBelowLS1Bit_Nonzero64(header | uint64_t{2} << kUsualCodes),
                           page.count - index);
    uint64_t below = 0;  // These two have a bit for each of those codes.
    uint64_t equal = 0;
    WORMHASH_UNROLL
    for (uint64_t i = kUsualCodes; i-- > 0;) {
      const uint64_t remainder = page.Remainder(index + i);
      below = 2 * below + uint64_t{remainder < wanted};
      equal = 2 * equal + uint64_t{remainder == wanted};
    }
    const uint64_t in_bucket = (uint64_t{1} << codes) - 1;
    const uint64_t passed = hwy::PopCount(below & in_bucket);
    index += passed;
    // The search goes on only if there are more codes, and all of those were below.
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
  uint64_t index;  // It starts at the first code of the bucket, and ends where this one belongs.
};

// Moves the bits from `bit` on up by `width`, and leaves zeros there. The top `width`
// bits of the last word are 0.
HWY_INLINE void OpenGap(uint64_t* words, uint64_t size, uint64_t bit, int width) {
  uint64_t* const first = words + bit / 64;
  uint64_t* last = words + size - 1;
  const uint64_t stays = *first & ((uint64_t{1} << bit % 64) - 1);
  const uint64_t moves = *first ^ stays;
  const hn::ScalableTag<uint64_t> tag;
  const auto lanes = static_cast<ptrdiff_t>(hn::Lanes(tag));
  const auto shifted = [&](const uint64_t* at) HWY_ATTR {
    return hn::ShiftLeftSame(hn::LoadU(tag, at), width) |
           hn::ShiftRightSame(hn::LoadU(tag, at - 1), 64 - width);
  };
  if (last - first > lanes) {
    // The lowest vector is computed first and stored last. It covers the words that the loop leaves
    // over, so they need no loop of their own.
    const auto lowest = shifted(first + 2);
    for (; last - first > lanes + 1; last -= lanes)
      hn::StoreU(shifted(last - lanes + 1), tag, last - lanes + 1);
    const uint64_t second = first[1];
    hn::StoreU(lowest, tag, first + 2);
    first[1] = second << width | moves >> (64 - width);
  } else if (last > first) {
    for (; last > first + 1; --last) *last = *last << width | last[-1] >> (64 - width);
    first[1] = first[1] << width | moves >> (64 - width);
  }
  *first = moves << width | stays;
}

// Moves the header's bits from `bit` on up by one, and puts a 0 at `bit`.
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

// Adds the code that `search` did not find to its page, which is neither empty nor full.
HWY_INLINE bool AddToPage(MutableSet& set, CodeSet::Place place, const Search& search) {
  const Page& page = search.page;
  uint64_t* const words = set.GrowPage(place, page);
  if (words == nullptr) return false;
  const uint64_t header_words = HeaderWords(page.count + 1);
  const uint64_t old_words = RemainderWords(page.count, page.width);
  const uint64_t new_words = RemainderWords(page.count + 1, page.width);
  uint64_t* const remainders = words + header_words;
  if (HWY_UNLIKELY(header_words != HeaderWords(page.count))) {
    std::memmove(remainders, remainders - 1, 8 * old_words);
    remainders[-1] = 0;
  }
  remainders[new_words - 1] &= new_words == old_words ? ~uint64_t{0} : 0;
  const uint64_t bit = search.index * static_cast<uint64_t>(page.width);
  OpenGap(remainders, new_words, bit, page.width);
  FlipBits(remainders, bit, page.width, search.wanted);
  OpenGapInHeader(words, header_words, search.index + search.bucket + 1);
  return true;
}

inline HWY_NOINLINE bool AddElsewhere(MutableSet& set, CodeSet::Place place, uint64_t code) {
  if (set.codes().PageAt(place).count != 0) return set.AddToOverflow(code).ok();
  uint64_t words[PageWords(1, kLoadedBits)];
  return set.SetPage(place, EncodePage({&code, 1}, place.width, words)).ok();
}

// Adds the code that `search` did not find, and returns false if there is no memory.
HWY_INLINE bool AddNew(MutableSet& set, CodeSet::Place place, const Search& search, uint64_t code) {
  const uint64_t count = search.page.count;
  const bool added = count == 0 || count == kMostInPage ? AddElsewhere(set, place, code)
                                                        : AddToPage(set, place, search);
  if (added) set.SplitIfDue();
  return added;
}

// Prefetches an address. A prefetch never faults, so the address may come from a damaged entry.
HWY_INLINE void Fetch(uintptr_t address) {
  __builtin_prefetch(reinterpret_cast<void*>(address));  // NOLINT(performance-no-int-to-ptr)
}

// Fetches the header, and the lines where the bucket's remainders should lie. An
// insert also moves all that lies after them.
template <bool Inserts>
HWY_INLINE void PrefetchPage(const CodeSet& set, uint64_t code) {
  constexpr uint64_t kLine = 64;
  const CodeSet::Place place = set.Locate(code);
  const uint64_t entry = LoadWord(place.entry);
  const uint64_t count = entry & LowBits(kCountBits);
  const uintptr_t start = set.base + 8 * (entry >> kCountBits);
  const uintptr_t remainders = start + 8 * HeaderWords(count);
  const uint64_t bytes = count * static_cast<uint64_t>(place.width) / 8;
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

// Calls finish(i, search) for each code in turn, with a search that has read its header.
//
// A query is a chain of three loads: the entry, the header and the remainders. Each turn of the
// loop advances four different keys by one step each, kAhead keys apart, so that every load was
// prefetched. In the first turns, `turn - kAhead` wraps round to a huge number, and that step is
// skipped.
template <typename Finish>
HWY_INLINE void SearchEach(const CodeSet& set, const uint64_t* codes, size_t count, Finish finish) {
  constexpr size_t kAhead = 10;
  constexpr size_t kRing = 32;
  CodeSet::Place places[kRing];
  Search searches[kRing];
  for (size_t turn = 0; turn < count + 3 * kAhead; ++turn) {
    if (const size_t i = turn; i < count) {
      places[i % kRing] = set.Locate(codes[i]);
      __builtin_prefetch(places[i % kRing].entry);
    }
    if (const size_t i = turn - kAhead; i < count) {
      Search& search = searches[i % kRing];
      search.Start(set.PageAt(places[i % kRing]), codes[i]);
      Fetch(reinterpret_cast<uintptr_t>(search.page.words));
      Fetch(reinterpret_cast<uintptr_t>(search.page.words) + 8 * HeaderWords(search.page.count));
    }
    if (const size_t i = turn - 2 * kAhead; i < count) {
      Search& search = searches[i % kRing];
      search.ReadHeader();
      const auto width = static_cast<uint64_t>(search.page.width);
      const uintptr_t at = reinterpret_cast<uintptr_t>(search.page.words) +
                           8 * HeaderWords(search.page.count) + search.index * width / 8;
      Fetch(at);
      Fetch(at + width / 4 + 8);
    }
    if (const size_t i = turn - 3 * kAhead; i < count) finish(i, searches[i % kRing]);
  }
}

// Calls change(i) for each code in turn until it returns false, and returns the number of times
// that it returned true. A change may move any page, so the steps that run ahead only prefetch, and
// keep no address.
template <typename Change>
HWY_INLINE size_t ChangeEach(const CodeSet& set, const uint64_t* codes, size_t count,
                             Change change) {
  constexpr size_t kAhead = 8;
  for (size_t turn = 0; turn < count + 2 * kAhead; ++turn) {
    if (turn < count) __builtin_prefetch(set.Locate(codes[turn]).entry);
    if (const size_t i = turn - kAhead; i < count) PrefetchPage<true>(set, codes[i]);
    if (const size_t i = turn - 2 * kAhead; i < count && !change(i)) return i;
  }
  return count;
}

}  // namespace wormhash::internal::codes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif  // WORMHASH_CODES_SEARCH_INL_H_
