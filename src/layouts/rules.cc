#include "src/layouts/rules.h"

#include <cmath>
#include <limits>

#include "absl/strings/str_cat.h"
#include "base/search.h"
#include "src/kernels/kernels.h"

namespace wormhash::internal {

const LayoutRules* FindRules(FilterKind kind) {
  switch (kind) {
    case FilterKind::kStandard:
      return &StandardRules();
    case FilterKind::kBlocked:
      return &BlockedRules();
    case FilterKind::kSplitBlock:
      return &SplitBlockRules();
    case FilterKind::kCuckoo:
      return &CuckooRules();
  }
  return nullptr;
}

absl::Status LayoutRules::Unite(const Geometry& filter, const Geometry& from,
                                uint64_t word_count) const {
  for (uint64_t i = 0; i < word_count; ++i) filter.words[i] |= from.words[i];
  return absl::OkStatus();
}

absl::Status CheckBits(uint64_t bits, uint64_t least, uint64_t most) {
  if (bits < least) {
    return absl::InvalidArgumentError(
        absl::StrCat(bits, " bits are too few: the smallest filter of this kind has ", least));
  }
  if (bits > most) {
    return absl::InvalidArgumentError(
        absl::StrCat(bits, " bits are too many: the largest size of this kind is ", most));
  }
  return absl::OkStatus();
}

absl::Status CheckBloomProbes(Shape shape) {
  if (shape.probes < 1 || shape.probes > base::kMaxProbes) {
    return absl::InvalidArgumentError(
        absl::StrCat("probes must be 1 to ", base::kMaxProbes, ", not ", shape.probes));
  }
  if (shape.fingerprint_bits != 0)
    return absl::InvalidArgumentError("only a cuckoo filter has fingerprint bits");
  return absl::OkStatus();
}

absl::Status CheckBudget(uint64_t bytes, uint64_t least) {
  if (bytes >= least) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      "a memory budget of ", bytes, " bytes is too small: this filter needs at least ", least));
}

absl::Status TooLarge(uint64_t keys, double fp_rate) {
  return absl::InvalidArgumentError(absl::StrCat(
      keys, " keys at a rate of ", fp_rate, " need more bits than the largest size of this kind"));
}

double KeysFromSetBits(absl::Span<const uint64_t> words, uint64_t usable, double chance) {
  const uint64_t set = CountSetBits(words.data(), words.size());
  if (set == 0) return 0;
  if (set >= usable) return std::numeric_limits<double>::infinity();
  return std::log1p(-static_cast<double>(set) / static_cast<double>(usable)) / std::log1p(-chance);
}

}  // namespace wormhash::internal
