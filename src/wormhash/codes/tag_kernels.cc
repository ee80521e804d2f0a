// Implements FindTags() and Retag() from tags.h, compiled by Highway for each instruction set.

#include "wormhash/codes/tags.h"

// clang-format off
#include "wormhash/simd/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/codes/tag_kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "wormhash/codes/search-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::codes::HWY_NAMESPACE {
namespace {

// Finishes a search that has done ReadHeader(), and returns the code's tag, or kAbsent.
HWY_INLINE Tag ReadTag(Search& search, uint64_t tag_mask) {
  const Page& page = search.page;
  if (HWY_UNLIKELY(page.count == 0)) return kAbsent;
  // Advance to the first remainder that is at least `wanted`. The tag bits of `wanted` are 0, so if
  // the code is present with any tag, the search stops on it.
  search.ReadRemainders();
  // If the search stopped on the wanted code, this XOR cancels every bit except the code's tag.
  const uint64_t difference = page.Remainder(search.index) ^ search.wanted;
  // Check whether the search passed the end of the page, or the end of the bucket (a header 1 bit).
  const uint64_t is_beyond = uint64_t{search.index >= page.count} |
                             (LoadBits(page.words, search.index + search.bucket + 1) & 1);
  const uint64_t is_absent = is_beyond | uint64_t{difference > tag_mask};
  // Select the tag or kAbsent with a mask, because a branch here would often be mispredicted.
  return static_cast<Tag>((difference & (is_absent - 1)) | is_absent * kAbsent);
}

HWY_INLINE Tag TagInOverflow(const CodeSet& set, uint64_t code) {
  const uint64_t* const found = set.FindInOverflow(code);
  return found == nullptr ? kAbsent : static_cast<Tag>(LoadWord(found) & set.tag_mask());
}

HWY_INLINE Tag FindInPage(const CodeSet& set, CodeSet::Place place, uint64_t code, Search& search) {
  search.Start(set.PageAt(place), code);
  search.ReadHeader();
  return ReadTag(search, set.tag_mask());
}

HWY_NOINLINE bool Remove(MutableSet& set, CodeSet::Place place, uint64_t index, uint64_t bucket) {
  uint64_t words[kMostPageWords];
  return set.SetPage(place, PageWithout(set.codes().PageAt(place), index, bucket, words)).ok();
}

HWY_NOINLINE bool ApplyInOverflow(MutableSet& set, uint64_t code, Tag tag, const Ask* ask) {
  if (tag == kAsk) tag = (*ask)(code);
  if (tag == kAsk) return false;
  tag == kAbsent ? set.RemoveFromOverflow(code) : set.ReplaceInOverflow(code | tag);
  return true;
}

HWY_INLINE bool Apply(MutableSet& set, uint64_t code, const TagRule& rule, Tag& earlier,
                      const Ask* ask) {
  const CodeSet::Place place = set.codes().Locate(code);
  Search search;
  const Tag in_page = FindInPage(set.codes(), place, code, search);
  if (in_page != kAbsent) {
    Tag tag = rule[in_page];
    earlier = in_page;
    // Two results of `rule` are not tags: kAbsent removes the code, and kAsk asks the callback.
    if (HWY_UNLIKELY(tag >= kAbsent)) {
      if (tag == kAbsent) return Remove(set, place, search.index, search.bucket);
      tag = (*ask)(code);
      if (tag == kAsk) return false;
    }
    const Page& page = search.page;
    // Change the tag in place, by flipping the bits in which the old and new tags differ.
    FlipBits(const_cast<uint64_t*>(page.words) + HeaderWords(page.count),
             search.index * static_cast<uint64_t>(page.width), page.width, in_page ^ tag);
    return true;
  }
  // The code is not in its page, so look for it in the overflow.
  const Tag elsewhere =
      HWY_LIKELY(set.codes().overflow_size == 0) ? kAbsent : TagInOverflow(set.codes(), code);
  const Tag tag = rule[elsewhere];
  earlier = elsewhere;
  if (HWY_UNLIKELY(elsewhere != kAbsent)) return ApplyInOverflow(set, code, tag, ask);
  // The code is not in the set. Insert it with its new tag, unless the rule leaves it absent.
  search.wanted |= tag;
  return tag == kAbsent || AddNew(set, place, search, code | tag);
}

}  // namespace

void FindManyTags(const CodeSet& shared, Codes codes, Tag* tags) {
  // Copy the set, so that the compiler knows that writes to `tags` cannot alias it.
  const CodeSet set = shared;
  if (codes.size() == 1) {
    // A single code gains nothing from the pipeline of SearchEach(), so search for it directly.
    PrefetchPage<false>(set, codes[0]);
    Search search;
    tags[0] = FindInPage(set, set.Locate(codes[0]), codes[0], search);
  } else {
    SearchEach(set, codes.data(), codes.size(), [&](size_t i, Search& search) HWY_ATTR {
      tags[i] = ReadTag(search, set.tag_mask());
    });
  }
  // Look in the overflow, which is nearly always empty, for the codes that were not in their pages.
  for (size_t i = 0; i < codes.size() && set.overflow_size != 0; ++i) {
    if (tags[i] == kAbsent) tags[i] = TagInOverflow(set, codes[i]);
  }
}

size_t RetagMany(MutableSet& set, Codes codes, const TagRule& rule, Tag* earlier, const Ask* ask) {
  if (codes.size() == 1) {
    PrefetchPage<true>(set.codes(), codes[0]);
    return Apply(set, codes[0], rule, earlier[0], ask) ? 1 : 0;
  }
  return ChangeEach(set.codes(), codes.data(), codes.size(),
                    [&](size_t i) HWY_ATTR { return Apply(set, codes[i], rule, earlier[i], ask); });
}

}  // namespace wormhash::internal::codes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal::codes {

void FindTags(const CodeSet& set, Codes codes, Tag* tags) {
  WORMHASH_DISPATCH(FindManyTags)(set, codes, tags);
}

size_t Retag(MutableSet& set, Codes codes, const TagRule& rule, Tag* earlier, const Ask* ask) {
  return WORMHASH_DISPATCH(RetagMany)(set, codes, rule, earlier, ask);
}

}  // namespace wormhash::internal::codes
#endif  // HWY_ONCE
