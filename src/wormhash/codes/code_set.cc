#include "wormhash/codes/code_set.h"

#include "wormhash/base/status.h"
#include "wormhash/codes/overflow.h"

namespace wormhash::internal::codes {

const uint64_t* CodeSet::FindInOverflow(uint64_t code) const {
  if (overflow_tree != nullptr) return overflow_tree->Find(code);
  if (overflow_size == 0) return nullptr;
  code |= tag_mask();
  const uint64_t* at = overflow_list;
  for (uint64_t left = overflow_size; left > 1; left -= left / 2)
    at += LoadWord(at + left / 2) <= code ? left / 2 : 0;
  return (LoadWord(at) | tag_mask()) == code ? at : nullptr;
}

absl::Status CodeSet::ForEachInPages(uint64_t first, uint64_t last, Visit visit) const {
  uint64_t codes[kMostInPage];
  for (uint64_t code = first;; ++code) {
    const Place place = Locate(code);
    const uint64_t within_page = LowBits(place.width + kBucketBits);
    absl::Span<uint64_t> found = DecodePage(PageAt(place), code & ~within_page, codes);
    while (!found.empty() && found.front() < first) found.remove_prefix(1);
    while (!found.empty() && found.back() > last) found.remove_suffix(1);
    WORMHASH_RETURN_IF_ERROR(visit(found));
    code |= within_page;
    if (code >= last) return absl::OkStatus();
  }
}

absl::Status CodeSet::ForEachInOverflow(Visit visit) const {
  if (overflow_tree != nullptr) return overflow_tree->ForEach(visit);
  for (uint64_t i = 0; i < overflow_size; ++i) {
    const uint64_t code = LoadWord(overflow_list + i) & LowBits(code_bits);
    WORMHASH_RETURN_IF_ERROR(visit({&code, 1}));
  }
  return absl::OkStatus();
}

absl::Status CodeSet::ForEach(Visit visit) const {
  WORMHASH_RETURN_IF_ERROR(ForEachInPages(0, LowBits(code_bits), visit));
  return ForEachInOverflow(visit);
}

}  // namespace wormhash::internal::codes
