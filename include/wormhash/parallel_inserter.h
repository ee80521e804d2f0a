// Lets the caller's threads fill one Bloom filter, each nearly as fast as it would fill its own.
// The filter ends with the bits of a serial build.
//
//   wormhash::ParallelInserter inserter(filter);
//   // On each thread:
//   auto writer = inserter.NewWriter().value();
//   writer.InsertBatch(keys);
//   writer.Flush();
//
// The locks belong to the filter, so the writers of several inserters may run together. Nothing
// else may touch the filter during a writer's call. A writer also holds keys back, so a query, a
// copy, a save or a union from the filter misses them until that writer has been flushed or
// destroyed. For queries during the inserts, use ConcurrentFilter, which is several times slower.
//
// Between the writers' calls, the filter may be moved, shrunk, cleared, intersected or destroyed.
// Each of those takes effect after the keys that the writers hold, and the writers go on working.
// Assigning another filter to the variable, as a load does, cannot redirect them: like a view, they
// stay with the filter that was there before. The words of OverWords() must outlive the writers.

#ifndef WORMHASH_PARALLEL_INSERTER_H_
#define WORMHASH_PARALLEL_INSERTER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <type_traits>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/internal/access.h"
#include "wormhash/internal/batches.h"
#include "wormhash/internal/region_writer.h"
#include "wormhash/key_column.h"

namespace wormhash {

// `Filter` is one of the Bloom filters, or an AnyFilter.
template <typename Filter>
class ParallelInserter {
  using Access = internal::Access;
  using Hasher = Access::HasherOf<Filter>;
  static constexpr bool kIsAny = std::is_same_v<Hasher, AnyHasher>;
  static_assert(!internal::kIsView<Filter>, "a view is read-only");
  static_assert(kIsAny || Access::LayoutOf<Filter>::kOnlySetsBits,
                "only a Bloom filter can take inserts from several threads");

 public:
  // A Writer is for one thread at a time, and takes less than 1 MB. Its inserts need no more
  // memory. It may outlive the inserter, and one that was moved from still works, but slowly.
  class Writer {
   public:
    // These work as the filter's own do. Only an AnyFilter's InsertBatch() returns a status.
    template <typename Keys>
    auto InsertBatch(const Keys& keys) {
      absl::Status status = internal::ForEachPiece(
          hasher_, keys, [&](const internal::KeyArray& piece) { return writer_.Insert(piece); });
      if constexpr (kIsAny) return status;
    }
    void InsertHashBatch(absl::Span<const uint64_t> hashes) {
      writer_.Insert(internal::ArrayOfHashes(hashes)).IgnoreError();
    }
    absl::Status InsertColumn(const KeyColumn& keys) {
      return writer_.Insert(Access::ArrayOf(keys));
    }

    // Puts all of this writer's keys into the filter, as its destructor does.
    void Flush() { writer_.Flush(); }

   private:
    friend class ParallelInserter;
    Writer(internal::RegionWriter writer, const Hasher& hasher)
        : writer_(std::move(writer)), hasher_(hasher) {}

    internal::RegionWriter writer_;
    Hasher hasher_;
  };

  explicit ParallelInserter(Filter& filter)
      : regions_(internal::RegionsOf(Access::HandleOf(filter).store())), hasher_(filter.hasher()) {}

  // Any thread may call this. It returns ResourceExhausted if there is no memory, and
  // FailedPrecondition for an AnyFilter of a kind that lacks Trait::kInsertsInParallel.
  absl::StatusOr<Writer> NewWriter() const {
    if (!regions_.ok()) return regions_.status();
    absl::StatusOr<internal::RegionWriter> writer = internal::RegionWriter::For(*regions_);
    if (!writer.ok()) return writer.status();
    return Writer(*std::move(writer), hasher_);
  }

 private:
  absl::StatusOr<std::shared_ptr<internal::Regions>> regions_;
  Hasher hasher_;
};

// These two work as InsertColumn() and MayContainColumn() do, for any kind of filter, and start up
// to `threads` - 1 threads of their own. They use fewer, or none, where more would not help: for a
// short column, and for inserts into a kind that is not a Bloom filter.
template <typename Filter>
absl::Status InsertOnThreads(Filter& filter, const KeyColumn& keys, int threads) {
  static_assert(!internal::kIsView<Filter>, "a view is read-only");
  static_assert(internal::Access::Parts<Filter>::kSharing == internal::Sharing::kExclusive,
                "a ConcurrentFilter takes inserts from your own threads");
  return internal::Access::HandleOf(filter).InsertOnThreads(internal::Access::ArrayOf(keys),
                                                            threads);
}

template <typename Filter>
absl::StatusOr<size_t> MayContainOnThreads(const Filter& filter, const KeyColumn& keys,
                                           absl::Span<bool> answers, int threads) {
  using Access = internal::Access;
  return Access::HandleOf(filter).AnswerOnThreads(Access::ArrayOf(keys), answers, threads,
                                                  Access::Parts<Filter>::kSharing);
}

}  // namespace wormhash

#endif  // WORMHASH_PARALLEL_INSERTER_H_
