#include "src/kinds/growing/code_set.h"

#include "base/status.h"

namespace wormhash::internal::growing {

const uint64_t* CodeSet::FindInOverflow(uint64_t code) const {
  code |= tag_mask();
  for (uint64_t end = overflow_size; end != 0; end &= end - 1) {
    uint64_t at = end & (end - 1);
    for (uint64_t step = (end - at) / 2; step != 0; step /= 2)
      at += LoadWord(overflow + at + step) <= code ? step : 0;
    if ((LoadWord(overflow + at) | tag_mask()) == code) return overflow + at;
  }
  return nullptr;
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

absl::Status CodeSet::ForEach(Visit visit) const {
  WORMHASH_RETURN_IF_ERROR(ForEachInPages(0, LowBits(code_bits), visit));
  for (uint64_t i = 0; i < overflow_size; ++i) {
    const uint64_t code = LoadWord(overflow + i) & LowBits(code_bits);
    WORMHASH_RETURN_IF_ERROR(visit({&code, 1}));
  }
  return absl::OkStatus();
}

}  // namespace wormhash::internal::growing
