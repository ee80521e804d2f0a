// Lets several of the caller's threads insert into one Bloom filter. The final bits are the same as
// if one thread had inserted all the keys. The speedup depends on the filter's kind and size: with
// a filter of about 2 MB, two threads gain little and can be slower than one. docs/performance.md
// has measurements.
//
//   wormhash::ParallelInserter inserter(bloom);
//   // On each thread:
//   auto writer = inserter.NewWriter().value();
//   writer.InsertBatch(keys);
//   writer.Flush();
//
// The mutexes that the writers use belong to the filter, so writers from different inserters may
// run at the same time. Nothing else may use the filter during a call on a writer. A writer buffers
// its keys until it is flushed or destroyed. Until then, queries, copies, saves and unions can miss
// those keys. To query during the inserts, use ConcurrentFilter, whose inserts are several times
// slower.
//
// While no writer is in a call, the filter may be moved, shrunk, cleared, intersected or destroyed.
// These operations act as if the buffered keys had been inserted first, and the writers remain
// usable. If you assign another filter to the variable, for example the result of Load(), the
// writers keep writing to the old filter. For a filter made by OverWords(), the caller's memory
// must outlive the writers.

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
  // Only one thread at a time may use a Writer. A Writer allocates less than 1 MB when it is
  // created, and its inserts allocate nothing more. It may outlive its ParallelInserter. A
  // moved-from Writer still works, but slowly.
  class Writer {
   public:
    // These inserts work like the filter's members of the same names. InsertBatch() returns an
    // absl::Status if `Filter` is AnyFilter, and void otherwise.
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

    // Inserts all of this writer's buffered keys into the filter. The destructor does this too.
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

  // Returns a new writer. Any thread may call this. Fails with ResourceExhausted if memory runs
  // out, and with FailedPrecondition for an AnyFilter whose kind lacks Trait::kInsertsInParallel.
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

// InsertOnThreads() and MayContainOnThreads() are multithreaded versions of filter.InsertColumn()
// and filter.MayContainColumn(), for any kind of filter. They use up to `threads` threads,
// including the calling thread. They use fewer if `keys` is short. Inserts into a filter that is
// not a Bloom filter always use one thread.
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
