// Implements the queries and inserts of untagged.h, compiled by Highway for each instruction set.

#include "wormhash/codes/untagged.h"

// clang-format off
#include "wormhash/simd/targets.h"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wormhash/codes/untagged_kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "wormhash/codes/search-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace wormhash::internal::codes::HWY_NAMESPACE {
namespace {

HWY_INLINE bool IsInOverflow(const CodeSet& set, uint64_t code) {
  return HWY_UNLIKELY(set.overflow_size != 0) && set.FindInOverflow(code) != nullptr;
}

HWY_INLINE Outcome Add(MutableSet& set, uint64_t code) {
  const CodeSet::Place place = set.codes().Locate(code);
  Search search;
  // Look in the page and the overflow. A failed search stops where the code is to be inserted.
  if (search.Find(set.codes().PageAt(place), code) || IsInOverflow(set.codes(), code))
    return Outcome::kOld;
  return AddNew(set, place, search, code) ? Outcome::kNew : Outcome::kNoMemory;
}

}  // namespace

bool ContainsOne(const CodeSet& set, uint64_t code) {
  // Prefetch the page's header and remainders together, so that their cache misses overlap.
  PrefetchPage<false>(set, code);
  return IsInOverflow(set, code) || Search().Find(set.PageAt(set.Locate(code)), code);
}

void QueryMany(const CodeSet& shared, Codes codes, bool* answers) {
  // Copy the set, so that the compiler knows that writes to `answers` cannot alias it.
  const CodeSet set = shared;
  SearchEach(set, codes.data(), codes.size(),
             [&](size_t i, Search& search) HWY_ATTR { answers[i] = search.ReadRemainders(); });
  // Look in the overflow, which is nearly always empty, for the codes that were not in their pages.
  for (size_t i = 0; i < codes.size() && set.overflow_size != 0; ++i)
    answers[i] = answers[i] || IsInOverflow(set, codes[i]);
}

Outcome InsertOne(MutableSet& set, uint64_t code) {
  PrefetchPage<true>(set.codes(), code);
  return Add(set, code);
}

size_t InsertMany(MutableSet& set, Codes codes, bool* are_new) {
  return ChangeEach(set.codes(), codes.data(), codes.size(), [&](size_t i) HWY_ATTR {
    const Outcome outcome = Add(set, codes[i]);
    if (are_new != nullptr) are_new[i] = outcome == Outcome::kNew;
    return outcome != Outcome::kNoMemory;
  });
}

}  // namespace wormhash::internal::codes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wormhash::internal::codes {

bool Contains(const CodeSet& set, uint64_t code) {
  return WORMHASH_DISPATCH(ContainsOne)(set, code);
}

void Query(const CodeSet& set, Codes codes, bool* answers) {
  if (codes.size() == 1) {
    *answers = Contains(set, codes[0]);
  } else {
    WORMHASH_DISPATCH(QueryMany)(set, codes, answers);
  }
}

absl::StatusOr<bool> Insert(MutableSet& set, uint64_t code) {
  const Outcome outcome = WORMHASH_DISPATCH(InsertOne)(set, code);
  if (outcome == Outcome::kNoMemory) return MutableSet::NoMemory();
  return outcome == Outcome::kNew;
}

absl::Status Insert(MutableSet& set, Codes codes, bool* are_new) {
  if (codes.size() == 1) {
    const absl::StatusOr<bool> is_new = Insert(set, codes[0]);
    if (are_new != nullptr) *are_new = is_new.value_or(false);
    return is_new.status();
  }
  const size_t inserted = WORMHASH_DISPATCH(InsertMany)(set, codes, are_new);
  return inserted == codes.size() ? absl::OkStatus() : MutableSet::NoMemory();
}

}  // namespace wormhash::internal::codes
#endif  // HWY_ONCE
