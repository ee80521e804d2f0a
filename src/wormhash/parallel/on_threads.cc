#include "wormhash/parallel/on_threads.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "wormhash/base/status.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/internal/region_writer.h"
#include "wormhash/system/memory.h"
#include "wormhash/system/system.h"

namespace wormhash::internal {
namespace {

// Returns how many threads are worth starting for the keys. A thread costs about as much as
// inserting half of kRowsForAThread keys.
size_t ThreadsFor(const KeyArray& keys, int threads) {
  constexpr size_t kRowsForAThread = 1 << 16;
  const size_t useful = std::min(SelectedRows(keys) / kRowsForAThread,
                                 static_cast<size_t>(std::clamp(threads, 1, os::kMostThreads)));
  return std::max<size_t>(useful, 1);
}

// Parts hands out a column a part at a time, to whichever thread asks next.
class Parts {
 public:
  explicit Parts(const KeyArray& keys) : keys_(keys) {}

  // Calls use(part, its first row) until no part is left.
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

absl::Status InsertOnThreads(const std::shared_ptr<Store>& store, const KeyArray& keys,
                             int threads) {
  if (const size_t useful = ThreadsFor(keys, threads);
      useful > 1 && HasTrait(store->spec().kind, Trait::kInsertsInParallel)) {
    const absl::StatusOr<std::shared_ptr<Regions>> regions = RegionsOf(store);
    Parts parts(keys);
    std::atomic<bool> is_done{false};
    os::RunOnThreads(regions.ok() ? useful : 0, [&](size_t /*thread*/) {
      // A thread that gets no memory leaves its share to the others.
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

absl::Status Handle::InsertOnThreads(const KeyArray& keys, int threads) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(CheckKeys(keys, spec_->hasher.id));
  return internal::InsertOnThreads(store_, keys, threads);
}
WORMHASH_CATCH_NO_MEMORY

absl::StatusOr<size_t> Handle::AnswerOnThreads(const KeyArray& keys, absl::Span<bool> answers,
                                               int threads, Sharing sharing) const {
  const size_t useful = ThreadsFor(keys, threads);
  // A selection may name a row twice, and a bad column needs its error.
  if (useful == 1 || keys.selected != KeyArray::kEveryRow || answers.size() < keys.rows ||
      !CheckKeys(keys, spec_->hasher.id).ok())
    return Answer(keys, {AnswerArray::kBools, answers.data(), answers.size()}, sharing);
  Parts parts(keys);
  std::atomic<size_t> total{0};
  os::RunOnThreads(useful, [&](size_t /*thread*/) {
    parts.Take([&](const KeyArray& part, size_t first) {
      total += Answer(part, {AnswerArray::kBools, answers.data() + first, part.rows}, sharing)
                   .value_or(part.rows);
    });
  });
  return total.load();
}

}  // namespace wormhash::internal
