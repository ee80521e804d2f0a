#include "wormhash/bloom/bloom_factory.h"

#include "wormhash/base/status.h"
#include "wormhash/collectors/collector.h"
#include "wormhash/parallel/on_threads.h"
#include "wormhash/system/memory.h"

namespace wormhash::internal {

absl::Status BloomFactory::Fill(const std::shared_ptr<Store>& store, Collector& hashes,
                                uint64_t keys, int threads) const {
  if (threads <= 1) return Factory::Fill(store, hashes, keys, threads);
  // Drain() usually yields too few hashes at a time to justify starting threads, so the hashes
  // accumulate in `waiting` first.
  constexpr size_t kEnoughForThreads = 1 << 19;
  Buffer<uint64_t> waiting;
  const auto insert = [&](absl::Span<const uint64_t> piece) {
    return InsertOnThreads(store, ArrayOfHashes(piece), threads);
  };
  const auto gather = [&](absl::Span<const uint64_t> piece) {
    if (piece.size() >= kEnoughForThreads || !waiting.Append(piece.data(), piece.size()).ok())
      return insert(piece);
    if (waiting.size() < kEnoughForThreads) return absl::OkStatus();
    absl::Status status = insert(waiting);
    waiting.Truncate(0);
    return status;
  };
  WORMHASH_RETURN_IF_ERROR(static_cast<DistinctCollector&>(hashes).Drain(gather));
  return insert(waiting);
}

}  // namespace wormhash::internal
