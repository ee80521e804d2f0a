// The counting filter's inserts and erases that take a count with each key. The counts are the
// arguments of the HashStream.

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/kinds/counting/counts.h"
#include "wormhash/sizing.h"

namespace wormhash::internal::counting {

// Calls use(code, tag, count, row) for each of `hashes` whose count is not 0. Stops at the first
// error.
template <typename Use>
absl::Status MutableCounts::ForEachWeighted(const HashStream& hashes, Use use) const {
  return ForEachChunk(hashes, [&](codes::Codes some, size_t first) {
    // This search overlaps the cache misses. Its tags go stale if a key repeats, so each is read
    // again.
    codes::Tag tags[codes::kMostAtOnce];
    if (some.size() > 1) codes::FindTags(codes(), some, tags);
    for (size_t i = 0; i < some.size(); ++i) {
      const uint64_t count = hashes.Argument(first + i, /*otherwise=*/1);
      if (count == 0) continue;
      WORMHASH_RETURN_IF_ERROR(
          use(some[i], codes::FindTag(codes(), some[i]), count, hashes.Row(first + i)));
    }
    return absl::OkStatus();
  });
}

absl::Status MutableCounts::CheckArguments(const KeyArray& keys) const {
  // Usually no count could overflow even if every row had the same key.
  uint64_t most = largest_count_;
  WORMHASH_RETURN_IF_ERROR(ForActiveRows(keys, [&](const RowList& rows) {
    for (size_t i = 0; i < rows.count && most <= kMaxCount; ++i)
      most += std::min(keys.arguments[rows[i]], kMaxCount + 1);
    return absl::OkStatus();
  }));
  if (most <= kMaxCount) return absl::OkStatus();
  // Otherwise the rows are added up in a second filter, because a key may be in several of them.
  MutableCounts added(spec_, spec_.ceiling);
  const auto check = [&](uint64_t code, codes::Tag tag, uint64_t more, size_t row) {
    const codes::Tag added_tag = codes::FindTag(added.codes(), code);
    const uint64_t count = CountOf(code, tag) + added.CountOf(code, added_tag);
    if (more <= kMaxCount - count)
      return keys.rows == 1 ? absl::OkStatus() : added.Add(code, added_tag, more);
    return absl::InvalidArgumentError(absl::StrCat(
        keys.rows == 1 ? "" : absl::StrCat("row ", row, ": "), "adding ", more, " to the count ",
        count, " would pass the largest count, ", kMaxCount, ", so nothing was added"));
  };
  return ForActiveKeys(keys, spec_.hasher,
                       [&](const HashStream& hashes) { return ForEachWeighted(hashes, check); });
}

absl::Status MutableCounts::AddWeighted(const HashStream& hashes) {
  return ForEachWeighted(hashes, [&](uint64_t code, codes::Tag tag, uint64_t more, size_t /*row*/) {
    return Add(code, tag, more);
  });
}

absl::StatusOr<size_t> MutableCounts::TakeWeighted(const HashStream& hashes) {
  size_t total = 0;
  const auto take = [&](uint64_t code, codes::Tag tag, uint64_t wanted, size_t /*row*/) {
    const uint64_t count = CountOf(code, tag);
    const uint64_t taken = std::min(wanted, count);
    // A count that has reached kMaxCount may really be larger, so it is never lowered.
    const uint64_t left = count == kMaxCount ? count : count - taken;
    if (left > kLarge) {
      large_.At(code).repeats = static_cast<uint32_t>(left - 1);
    } else if (count != 0) {
      WORMHASH_RETURN_IF_ERROR(codes::SetTag(
          set_, code, left == 0 ? codes::kAbsent : static_cast<codes::Tag>(left - 1)));
      if (tag == kLarge) large_.Remove(code);
    }
    total += taken;
    return absl::OkStatus();
  };
  WORMHASH_RETURN_IF_ERROR(ForEachWeighted(hashes, take));
  FreeMemoryOfErased(hashes.size());
  return total;
}

}  // namespace wormhash::internal::counting
