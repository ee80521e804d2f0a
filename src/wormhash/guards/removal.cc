#include "wormhash/removal.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/hashing/spread.h"
#include "wormhash/kind_traits.h"
#include "wormhash/kinds/counting/counts.h"
#include "wormhash/system/memory.h"

namespace wormhash {
namespace {

// Before erasing from a counting filter, Removal counts the keys in a temporary counting filter.
// That filter has the longest possible codes (key fingerprints), so it suits any target filter.
// The keys' hashes are not kept. But a code is the top bits of Spread(hash), and kHashOfCode
// inverts Spread(), so `code * kHashOfCode` can stand in for the hash.
constexpr Shape kLongestCodes{/*bits=*/4096, /*probes=*/1, 64 - internal::counting::kTagBits};
constexpr uint64_t kHashOfCode = internal::Inverse(internal::kSpreadFactor);

}  // namespace

absl::Status CheckErasesAreSafe(const AnyFilterView& filter, uint64_t keys,
                                uint64_t absent) WORMHASH_TRY {
  if (absent == 0 || absent >= keys) return absl::OkStatus();
  const double fp_rate = filter.CurrentFpRate();
  const double lost = static_cast<double>(absent) * fp_rate / (1 - fp_rate);
  if (lost < 0.5) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      absent, " of the ", keys, " keys are not in the filter, so removing them loses about ",
      std::round(lost), " live keys; remove only keys that were added"));
}
WORMHASH_CATCH_NO_MEMORY

absl::Status Removal::AddColumn(const KeyColumn& keys) {
  WORMHASH_RETURN_IF_ERROR(CheckTrait(type_.kind, Trait::kErases));
  return HasTrait(type_.kind, Trait::kCounts) ? AddCounted(keys, std::nullopt)
                                              : distinct_.AddColumn(keys);
}

absl::Status Removal::AddColumnWithCounts(const KeyColumn& keys,
                                          absl::Span<const uint64_t> counts) {
  WORMHASH_RETURN_IF_ERROR(CheckTrait(type_.kind, Trait::kCounts));
  return AddCounted(keys, counts);
}

absl::Status Removal::AddCounted(const KeyColumn& keys,
                                 std::optional<absl::Span<const uint64_t>> counts) WORMHASH_TRY {
  if (!counts_) {
    WORMHASH_ASSIGN_OR_RETURN(counts_,
                              AnyFilter::WithShape(kLongestCodes, {type_.kind, type_.hasher}));
  }
  WORMHASH_RETURN_IF_ERROR(counts ? counts_->InsertColumn(keys, *counts)
                                  : counts_->InsertColumn(keys));
  return internal::ForActiveRows(internal::Access::ArrayOf(keys),
                                 [&](const internal::ActiveRows& rows) {
                                   for (size_t i = 0; i < rows.count; ++i)
                                     counted_ += counts ? (*counts)[rows[i]] : 1;
                                   return absl::OkStatus();
                                 });
}
WORMHASH_CATCH_NO_MEMORY

template <typename Use>
absl::Status Removal::ForEachPiece(const AnyFilterView& filter, Use use) const {
  WORMHASH_RETURN_IF_ERROR(CheckTrait(filter.kind(), Trait::kErases));
  if (filter.kind() != type_.kind || filter.hasher() != type_.hasher)
    return absl::InvalidArgumentError(
        "the keys were gathered for a filter of another kind or hasher");
  uint64_t hashes[internal::kHashesAtOnce];
  uint64_t counts[internal::kHashesAtOnce];
  size_t held = 0;
  const auto flush = [&] {
    const size_t length = std::exchange(held, 0);
    return use(absl::MakeConstSpan(hashes, length), absl::MakeConstSpan(counts, length));
  };
  const auto give = [&](uint64_t hash, uint64_t count) {
    hashes[held] = hash;
    counts[held++] = count;
    return held < std::size(hashes) ? absl::OkStatus() : flush();
  };
  for (const uint64_t hash : distinct_.hashes()) WORMHASH_RETURN_IF_ERROR(give(hash, 1));
  if (counts_) {
    const auto& store = static_cast<const internal::counting::CountStore&>(
        *internal::Access::HandleOf(*counts_).store());
    WORMHASH_RETURN_IF_ERROR(store.ForEachCount(
        [&](uint64_t code, uint64_t count) { return give(code * kHashOfCode, count); }));
  }
  return flush();
}

absl::Status Removal::CheckSafeFor(const AnyFilterView& filter) const WORMHASH_TRY {
  uint64_t keys = 0;
  uint64_t absent = 0;
  WORMHASH_RETURN_IF_ERROR(
      ForEachPiece(filter, [&](absl::Span<const uint64_t> hashes, auto /*counts*/) {
        bool passes[internal::kHashesAtOnce];
        absl::Status status = filter.MayContainHashBatch(hashes, absl::MakeSpan(passes));
        keys += hashes.size();
        absent += static_cast<uint64_t>(std::count(passes, passes + hashes.size(), false));
        return status;
      }));
  return CheckErasesAreSafe(filter, keys, absent);
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<uint64_t> Removal::EraseFrom(AnyFilter& filter) const WORMHASH_TRY {
  uint64_t total = 0;
  WORMHASH_RETURN_IF_ERROR(ForEachPiece(
      filter, [&](absl::Span<const uint64_t> hashes, absl::Span<const uint64_t> counts) {
        const KeyColumn keys = KeyColumn::OfHashes(hashes);
        // Erasing without counts is faster, and is all that a cuckoo filter can do.
        const bool are_ones =
            std::all_of(counts.begin(), counts.end(), [](uint64_t count) { return count == 1; });
        const absl::StatusOr<uint64_t> found =
            are_ones ? absl::StatusOr<uint64_t>(filter.EraseColumn(keys))
                     : filter.EraseColumn(keys, counts);
        total += found.value_or(0);
        return found.status();
      }));
  return total;
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash
