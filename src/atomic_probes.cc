#include "wormhash/internal/atomic_probes.h"

#include "base/status.h"
#include "src/kernels/prefetched.h"
#include "wormhash/internal/blocked_layout.h"
#include "wormhash/internal/split_block_layout.h"
#include "wormhash/internal/standard_layout.h"

namespace wormhash::internal {

template <typename Layout>
void AtomicBatch<Layout>::Insert(const Geometry& filter, const HashStream& hashes) {
  ForEachPrefetched<Layout>(filter, hashes, [&](size_t /*index*/, uint64_t hash) {
    AtomicProbes<Layout>::Insert(filter, hash);
    return true;
  });
}

template <typename Layout>
absl::Status AtomicBatch<Layout>::Query(const Geometry& filter, const HashStream& hashes,
                                        absl::Span<bool> answers) {
  WORMHASH_RETURN_IF_ERROR(CheckRoomForAnswers(hashes.size, answers));
  bool* out = answers.data();
  ForEachPrefetched<Layout>(filter, hashes, [&](size_t index, uint64_t hash) {
    out[index] = AtomicProbes<Layout>::Contains(filter, hash);
    return true;
  });
  return absl::OkStatus();
}

template struct AtomicBatch<StandardLayout>;
template struct AtomicBatch<BlockedLayout>;
template struct AtomicBatch<SplitBlockLayout>;

absl::StatusOr<Table> AtomicClone(const Table& table) {
  WORMHASH_ASSIGN_OR_RETURN(Table copy, Table::Create(table.spec()));
  const absl::Span<const uint64_t> words = table.words();
  for (size_t i = 0; i < words.size(); ++i)
    copy.geometry().words[i] = __atomic_load_n(words.data() + i, __ATOMIC_RELAXED);
  return copy;
}

}  // namespace wormhash::internal
