#include "wormhash/parallel/on_threads.h"

#include <algorithm>
#include <atomic>

#include "wormhash/hashing/key_rows.h"
#include "wormhash/internal/region_writer.h"
#include "wormhash/system/system.h"

namespace wormhash::internal {
namespace {

// Takes parts of `keys` until none is left, and calls use(part, first) on each. `first` is the
// part's position among the selected rows. The threads share `next`, which is the position of the
// first part that no thread has taken.
template <typename Use>
void TakeParts(const KeyArray& keys, std::atomic<size_t>& next, Use use) {
  constexpr size_t kRows = 4 * kRowsAtOnce;
  const size_t total = SelectedRows(keys);
  for (size_t first; (first = next.fetch_add(kRows)) < total;) {
    const size_t count = std::min(kRows, total - first);
    KeyArray part = keys;
    if (keys.selected == KeyArray::kEveryRow) {
      part = SliceOf(keys, first, count);
    } else {
      part.selection += first;
      part.selected = count;
    }
    use(part, first);
  }
}

}  // namespace

size_t ThreadsFor(const KeyArray& keys, int threads) {
  // Each thread must get at least this many rows. Starting a thread costs about as much as
  // inserting half this number of keys.
  constexpr size_t kRowsForAThread = 1 << 16;
  const size_t useful = std::min(SelectedRows(keys) / kRowsForAThread,
                                 static_cast<size_t>(std::clamp(threads, 1, os::kMostThreads)));
  return std::max<size_t>(useful, 1);
}

void ShareParts(const KeyArray& keys, size_t threads,
                absl::FunctionRef<void(const KeyArray&, size_t)> use) {
  std::atomic<size_t> next{0};
  os::RunOnThreads(threads, [&](size_t /*thread*/) { TakeParts(keys, next, use); });
}

absl::Status InsertOnThreads(const std::shared_ptr<Store>& store, const KeyArray& keys,
                             int threads) {
  if (const size_t useful = ThreadsFor(keys, threads);
      useful > 1 && HasTrait(store->spec().kind, Trait::kInsertsInParallel)) {
    const absl::StatusOr<std::shared_ptr<Regions>> regions = RegionsOf(store);
    std::atomic<size_t> next{0};
    std::atomic<bool> is_done{false};
    os::RunOnThreads(regions.ok() ? useful : 0, [&](size_t /*thread*/) {
      // If this thread cannot allocate a writer, the other threads insert all the keys.
      absl::StatusOr<RegionWriter> writer = RegionWriter::For(*regions);
      if (!writer.ok()) return;
      TakeParts(keys, next, [&](const KeyArray& part, size_t /*first*/) {
        writer->Insert(part).IgnoreError();
      });
      is_done = true;
    });
    if (is_done) return absl::OkStatus();
  }
  return ForActiveKeys(keys, store->spec().hasher, [&](const HashStream& hashes) {
    return store->Insert(hashes, Sharing::kExclusive);
  });
}

}  // namespace wormhash::internal
