// The expiring filter's inserts that take a time with each key. They give the same result as
// advancing the clock to each row's time, and then inserting that row alone.

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/kinds/expiring/times.h"

namespace wormhash::internal::expiring {

absl::Status MutableTimes::CheckArguments(const KeyArray& keys) const {
  const Window window = spec_.window;
  if (window.unit == Window::kInserts)
    return absl::FailedPreconditionError(
        "the filter's window counts inserts, so a key cannot bring a time");
  uint64_t latest = now();
  return ForActiveRows(keys, [&](const RowList& rows) {
    for (size_t i = 0; i < rows.count; ++i) {
      const uint64_t time = keys.arguments[rows[i]];
      if (const absl::Status sane = window.CheckTime(latest, time); !sane.ok())
        return base::About(absl::StrCat("row ", rows[i]), sane);
      latest = std::max(latest, time);
    }
    return absl::OkStatus();
  });
}

// The codes go in as runs. A run ends before a time that would start a new epoch or expire an old
// one, and before a time so early that the Timekeeper must see it.
absl::Status MutableTimes::PutAtTimes(const HashStream& hashes, bool* are_new) {
  return ForEachChunk(hashes, [&](codes::Codes some, size_t first) {
    const auto time_at = [&](size_t i) { return hashes.Argument(first + i, /*otherwise=*/0); };
    for (size_t start = 0, end = 0; start < some.size(); start = end) {
      WORMHASH_RETURN_IF_ERROR(AdvanceTo(time_at(start), Caller::kOwner));
      const uint64_t last_of_run = now() + clock_.steady_for();
      const uint64_t earliest_of_run = keeper_.EarliestUsualTime(last_of_run);
      uint64_t latest = now();
      for (end = start + 1; end < some.size(); ++end) {
        const uint64_t time = time_at(end);
        if (time < earliest_of_run || time > last_of_run) break;
        latest = std::max(latest, time);
      }
      const size_t length = end - start;
      if (length > 1) WORMHASH_RETURN_IF_ERROR(AdvanceTo(latest, Caller::kOwner));
      if (PutInEpoch(some.subspan(start, length),
                     are_new == nullptr ? nullptr : are_new + first + start) != length)
        return codes::MutableSet::NoMemory();
    }
    return absl::OkStatus();
  });
}

}  // namespace wormhash::internal::expiring
