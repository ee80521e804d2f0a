#include "wormhash/parallel/on_threads.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "wormhash/hashing/key_rows.h"
#include "wormhash/internal/region_writer.h"
#include "wormhash/system/system.h"

namespace wormhash::internal {
namespace {

// Parts is a work queue. It splits a column of keys into parts, and gives the next part to
// whichever thread asks for one.
class Parts {
 public:
  explicit Parts(const KeyArray& keys) : keys_(keys) {}

  // Takes parts until none is left. Calls use(part, first) on each, where `first` is the number of
  // selected rows that come before the part.
  template <typename Use>
  void Take(Use use) {
    constexpr size_t kRows = 4 * kRowsAtOnce;
    const size_t total = SelectedRows(keys_);
    for (size_t first; (first = next_.fetch_add(kRows)) < total;) {
      const size_t count = std::min(kRows, total - first);
      KeyArray part = keys_;
      if (keys_.selected == KeyArray::kEveryRow) {
        part = SliceOf(keys_, first, count);
      } else {
        part.selection += first;
        part.selected = count;
      }
      use(part, first);
    }
  }

 private:
  const KeyArray& keys_;
  std::atomic<size_t> next_{0};
};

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
  Parts parts(keys);
  os::RunOnThreads(threads, [&](size_t /*thread*/) { parts.Take(use); });
}

absl::Status InsertOnThreads(const std::shared_ptr<Store>& store, const KeyArray& keys,
                             int threads) {
  if (const size_t useful = ThreadsFor(keys, threads);
      useful > 1 && HasTrait(store->spec().kind, Trait::kInsertsInParallel)) {
    const absl::StatusOr<std::shared_ptr<Regions>> regions = RegionsOf(store);
    Parts parts(keys);
    std::atomic<bool> is_done{false};
    os::RunOnThreads(regions.ok() ? useful : 0, [&](size_t /*thread*/) {
      // If this thread cannot allocate a writer, the other threads insert all the keys.
      absl::StatusOr<RegionWriter> writer = RegionWriter::For(*regions);
      if (!writer.ok()) return;
      parts.Take(
          [&](const KeyArray& part, size_t /*first*/) { writer->Insert(part).IgnoreError(); });
      is_done = true;
    });
    if (is_done) return absl::OkStatus();
  }
  return ForActiveKeys(keys, store->spec().hasher, [&](const HashStream& hashes) {
    return store->Insert(hashes, Sharing::kExclusive);
  });
}

}  // namespace wormhash::internal
