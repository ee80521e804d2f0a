// Fills one Bloom filter from several threads, without an atomic instruction for each probe.
//
// The filter is divided into regions of whole cache lines, each with a mutex. All of a key's bits
// lie in one block, and so in one region. Each writer has a queue for each region, and appends each
// hash to its region's queue. When a queue is full, the writer locks that region and inserts the
// queued hashes with the ordinary batch code. No two threads write the same word at once.
//
// A standard Bloom filter has no blocks, and a key's bits can be in different regions. For that
// kind, the queues hold bit positions instead of hashes.
//
// With a small filter, the threads would constantly take cache lines from each other. Each writer
// therefore fills a private copy of a small filter, and a flush ORs that copy into the filter.
//
// The mutexes belong to the filter's Store, so all its writers share them, even writers from
// different ParallelInserters. The Store also keeps a list of its writers, so that ShrinkToFit()
// can flush them first, and then reallocate their buffers for the new size.

#include "wormhash/internal/region_writer.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <utility>

#include "absl/numeric/bits.h"
#include "wormhash/base/status.h"
#include "wormhash/hashing/key_rows.h"
#include "wormhash/kernels/prefetched.h"
#include "wormhash/kind_traits.h"
#include "wormhash/parallel/on_threads.h"
#include "wormhash/store/store.h"
#include "wormhash/system/memory.h"
#include "wormhash/system/mutex.h"
#include "wormhash/worm.h"

namespace wormhash::internal {

class Regions {
 public:
  explicit Regions(Store* store) : store_(store), routing_(store->routing()) { Divide(); }

  void Add(RegionWriter* writer) {
    const std::lock_guard lock(writers_lock_);
    writer->next_ = std::exchange(first_writer_, writer);
  }
  void Remove(RegionWriter* writer) {
    const std::lock_guard lock(writers_lock_);
    RegionWriter** link = &first_writer_;
    while (*link != writer) link = &(*link)->next_;
    *link = writer->next_;
  }

  void FlushWriters() {
    const std::lock_guard lock(writers_lock_);
    for (RegionWriter* writer = first_writer_; writer != nullptr; writer = writer->next_)
      writer->Flush();
  }

  // Reallocates each writer's buffer after the filter's size has changed. If an allocation fails,
  // that writer still works, but inserts one key at a time, like a moved-from writer.
  void RefitWriters() {
    const std::lock_guard lock(writers_lock_);
    Divide();
    for (RegionWriter* writer = first_writer_; writer != nullptr; writer = writer->next_) {
      if (std::exchange(writer->memory_, nullptr) != nullptr)
        writer->memory_ = AllocateWords(words_for_writer()).value_or(nullptr);
    }
  }

  void NoteKeys(const KeyArray& keys) { store_->NoteKeysOnThreads(keys); }
  const HasherSpec& hasher() const { return store_->spec().hasher; }

  // Returns the size of a writer's buffer, which starts as zeros. For a small filter, the buffer is
  // a private copy of the filter. Otherwise it holds the length of each queue, and then the queues.
  size_t words_for_writer() const {
    return is_copied_ ? store_->payload().size : kRegions + kRegions * kQueueLength;
  }

  void Insert(const HashStream& hashes, uint64_t* memory) {
    if (memory == nullptr) {
      return Route(hashes, [&](size_t region, uint64_t entry) {
        InsertEntries(is_copied_ ? 0 : region, {&entry, 1});
      });
    }
    if (is_copied_) {
      Geometry copy = filter_;
      copy.words = memory;
      return routing_.insert(copy, hashes);
    }
    // Copy the queue lengths to a local array, so the compiler knows that no queue aliases them.
    uint16_t lengths[kRegions];
    std::copy_n(memory, kRegions, lengths);
    Route(hashes, [&lengths, this, memory](size_t region, uint64_t entry) WORMHASH_INLINE_LAMBDA {
      QueueOf(region, memory)[lengths[region]] = entry;
      if (__builtin_expect(++lengths[region] < kQueueLength, 1)) return;
      lengths[region] = 0;
      InsertEntries(region, {QueueOf(region, memory), kQueueLength});
    });
    std::copy_n(lengths, kRegions, memory);
  }

  void Flush(uint64_t* memory) {
    if (is_copied_) {
      const std::lock_guard lock(locks_[0]);
      for (size_t i = 0, size = store_->payload().size; i < size; ++i)
        filter_.words[i] |= std::exchange(memory[i], 0);
      return;
    }
    // Each flush starts at a different region, so that writers that finish at the same time do not
    // all wait for the same mutex.
    const size_t first = 25 * flushes_++;
    for (size_t i = 0; i < kRegions; ++i) {
      const size_t region = (first + i) % kRegions;
      InsertEntries(region, {QueueOf(region, memory), std::exchange(memory[region], 0)});
    }
  }

 private:
  static constexpr size_t kRegions = 64;
  // The length is not a power of two, or all the queues would compete for the same cache sets.
  static constexpr size_t kQueueLength = 1032;
  static constexpr size_t kMostCopiedWords = 120'000;

  struct alignas(64) Lock {
    // Spins before blocking, because the mutex is held for only a few microseconds, which is less
    // than it takes to sleep and wake.
    void lock() {  // NOLINT(readability-identifier-naming): std::lock_guard needs these names.
      for (int tries = 0; tries < 1000; ++tries) {
        if (mutex.try_lock()) return;
      }
      mutex.lock();
    }
    void unlock() { mutex.unlock(); }  // NOLINT(readability-identifier-naming)

    os::Mutex mutex;
  };

  void Divide() {
    filter_ = store_->geometry();
    is_copied_ = store_->payload().size <= kMostCopiedWords;
    // Each region has `2^shift_` bits or blocks. Regions are used only for a filter that is too
    // large to copy, so a region is always a whole number of cache lines.
    shift_ = static_cast<int>(absl::bit_width((filter_.range - 1) / kRegions));
  }

  static uint64_t* QueueOf(size_t region, uint64_t* memory) {
    return memory + kRegions + region * kQueueLength;
  }

  __attribute__((noinline)) void InsertEntries(size_t region, absl::Span<const uint64_t> entries) {
    if (entries.empty()) return;
    const std::lock_guard lock(locks_[region]);
    if (routing_.scatters) return SetBitsPrefetched(filter_.words, entries.data(), entries.size());
    routing_.insert(filter_, HashStream(entries));
  }

  // Calls use(region, entry) for each queue entry that `hashes` produce. An entry is a hash, or for
  // a standard Bloom filter the position of one bit.
  template <typename Use>
  WORMHASH_INLINE void Route(const HashStream& hashes, Use use) const {
    constexpr size_t kGroup = 64;
    const OddRange bits = OddRange::AtLeast(filter_.range);
    const uint64_t blocks = filter_.range;
    const uint64_t mask = routing_.hash_mask;
    const int shift = shift_;
    uint64_t group[kGroup];
    for (size_t first = 0; first < hashes.size(); first += kGroup) {
      const size_t count = std::min(kGroup, hashes.size() - first);
      const HashArray from = hashes.View(first, count, group);
      for (size_t i = 0; hashes.is_ready() && i < count; i += 8)
        __builtin_prefetch(from.bytes + 8 * i + HashStream::kBytesAhead);
      if (routing_.scatters) {
        for (size_t i = 0; i < count; ++i) {
          Worm worm(from[i]);
          for (int probe = filter_.probes; probe > 0; --probe) {
            const uint64_t bit = worm.Next(bits);
            use(bit >> shift, bit);
          }
        }
      } else {
        for (size_t i = 0; i < count; ++i) {
          const uint64_t hash = from[i];
          use(WideMultiply(hash & mask, blocks).high >> shift, hash);
        }
      }
    }
  }

  Store* const store_;
  const Routing routing_;
  Geometry filter_{};
  bool is_copied_ = false;
  int shift_ = 0;  // A region has 2^shift_ bits or blocks.
  os::Mutex writers_lock_;
  RegionWriter* first_writer_ = nullptr;
  std::atomic<size_t> flushes_{0};
  Lock locks_[kRegions];
};

absl::StatusOr<std::shared_ptr<Regions>> RegionsOf(const std::shared_ptr<Store>& store)
    WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(store->CheckNotNull());
  WORMHASH_RETURN_IF_ERROR(CheckTrait(store->spec().kind, Trait::kInsertsInParallel));
  // Lock, because several threads may construct a ParallelInserter for one filter at the same time.
  static os::Mutex making;
  const std::lock_guard lock(making);
  if (store->regions == nullptr) store->regions = std::make_shared<Regions>(store.get());
  // This aliasing shared_ptr points to the Regions, but keeps alive the store that owns them.
  return std::shared_ptr<Regions>(store, store->regions.get());
}
WORMHASH_CATCH_NO_MEMORY

void FlushWriters(Store& store) {
  if (store.regions != nullptr) store.regions->FlushWriters();
}

void RefitWriters(Store& store) {
  if (store.regions != nullptr) store.regions->RefitWriters();
}

absl::StatusOr<RegionWriter> RegionWriter::For(std::shared_ptr<Regions> regions) {
  WORMHASH_ASSIGN_OR_RETURN(auto memory, AllocateWords(regions->words_for_writer()));
  return RegionWriter(std::move(regions), std::move(memory));
}

RegionWriter::RegionWriter(std::shared_ptr<Regions> regions, std::shared_ptr<uint64_t> memory)
    : regions_(std::move(regions)), memory_(std::move(memory)) {
  regions_->Add(this);
}

RegionWriter::~RegionWriter() {
  Flush();
  regions_->Remove(this);
}

// `regions_` is copied and not moved, so that the moved-from writer can still insert keys.
RegionWriter::RegionWriter(RegionWriter&& other) noexcept : RegionWriter(other.regions_, nullptr) {
  *this = std::move(other);
}

RegionWriter& RegionWriter::operator=(RegionWriter&& other) noexcept {
  Flush();
  if (regions_ != other.regions_) {
    regions_->Remove(this);
    regions_ = other.regions_;
    regions_->Add(this);
  }
  memory_ = std::exchange(other.memory_, nullptr);
  holds_keys_ = std::exchange(other.holds_keys_, false);
  return *this;
}

absl::Status RegionWriter::Insert(const KeyArray& keys) {
  WORMHASH_RETURN_IF_ERROR(CheckKeys(keys, regions_->hasher().id));
  regions_->NoteKeys(keys);
  holds_keys_ = memory_ != nullptr;
  return ForActiveKeys(keys, regions_->hasher(), [&](const HashStream& hashes) {
    regions_->Insert(hashes, memory_.get());
    return absl::OkStatus();
  });
}

void RegionWriter::Flush() {
  if (std::exchange(holds_keys_, false)) regions_->Flush(memory_.get());
}

}  // namespace wormhash::internal
