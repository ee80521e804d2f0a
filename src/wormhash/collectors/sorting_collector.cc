// SortingCollector removes duplicate hashes by sorting. It partitions the hashes into groups by
// their top bits, so that each group can be sorted within the cache. A group consists of a sorted
// run followed by an unsorted tail of new hashes. When the tail exceeds about a fifth of the run's
// length, the tail is sorted and merged into the run, and duplicates are dropped.
//
// A group grows in fixed-size segments that are cut from huge pages. Page faults and copying would
// otherwise take most of the time of building a filter.

#include <algorithm>
#include <array>
#include <vector>

#include "wormhash/base/status.h"
#include "wormhash/collectors/collector.h"
#include "wormhash/internal/arithmetic.h"
#include "wormhash/system/memory.h"
#include "wormhash/system/system.h"

namespace wormhash::internal {
namespace {

constexpr int kGroupBits = 8;
constexpr size_t kSegment = 2048;
constexpr size_t kSlab = 128 * kSegment;
constexpr size_t kLeastTail = 3 * kSegment;
// Up to this many hashes are kept in one array. Beyond that, they are split into groups.
constexpr size_t kFew = 1 << 16;

// Merges two sorted ranges with branch-free steps. A word that is in both is written only once.
struct Merger {
  bool both_left() const { return a != a_end && b != b_end; }
  void Step() {
    const uint64_t x = *a;
    const uint64_t y = *b;
    *out++ = x < y ? x : y;
    a += size_t{x <= y};
    b += size_t{y <= x};
  }
  uint64_t* Finish() {
    while (both_left()) Step();
    return std::copy(b, b_end, std::copy(a, a_end, out));
  }

  const uint64_t *a, *a_end, *b, *b_end;
  uint64_t* out;
};

// Merges `run` and `tail` into `out`, and returns the two spans of `out` that hold the result. The
// lower and upper halves are two independent merges. They run in one loop, so that the processor
// can overlap their steps.
std::array<absl::Span<const uint64_t>, 2> MergeInHalves(const Buffer<uint64_t>& run,
                                                        const Buffer<uint64_t>& tail,
                                                        uint64_t* out) {
  const uint64_t* tail_middle = tail.begin() + tail.size() / 2;
  const uint64_t* run_middle = std::lower_bound(run.begin(), run.end(), *tail_middle);
  uint64_t* out_middle = out + (run_middle - run.begin()) + (tail_middle - tail.begin());
  Merger lower{run.begin(), run_middle, tail.begin(), tail_middle, out};
  Merger upper{run_middle, run.end(), tail_middle, tail.end(), out_middle};
  while (lower.both_left() && upper.both_left()) {
    lower.Step();
    upper.Step();
  }
  return {absl::MakeSpan(out, lower.Finish()), absl::MakeSpan(out_middle, upper.Finish())};
}

class SortingCollector final : public DistinctCollector {
 public:
  absl::Status Add(absl::Span<const uint64_t> hashes) override {
    if (groups_.empty()) {
      if (few_.size() + hashes.size() <= kFew) return few_.Append(hashes.data(), hashes.size());
      groups_.resize(size_t{1} << kGroupBits);
      const Buffer<uint64_t> earlier = std::move(few_);
      WORMHASH_RETURN_IF_ERROR(Scatter(earlier));
    }
    return Scatter(hashes);
  }

  absl::StatusOr<uint64_t> Count() override {
    for (uint64_t& hash : few_) hash = Spread(hash);
    WORMHASH_RETURN_IF_ERROR(SortWithoutRepeats(few_, 0));
    uint64_t count = few_.size();
    for (Group& group : groups_) {
      WORMHASH_RETURN_IF_ERROR(Merge(group));
      count += group.size;
    }
    for (uint64_t* segment : free_segments_) os::ReleasePages(segment, 8 * kSegment);
    run_ = {};
    tail_ = {};
    merged_ = {};
    return count;
  }

  absl::Status Drain(const Use& use) override {
    const auto hand_over = [&](uint64_t* words, size_t count) {
      constexpr uint64_t kUndo = Inverse(kSpreadFactor);
      for (size_t i = 0; i < count; ++i) words[i] *= kUndo;
      return use({words, count});
    };
    WORMHASH_RETURN_IF_ERROR(hand_over(few_.data(), few_.size()));
    for (Group& group : groups_) {
      for (size_t i = 0; i < group.segments.size(); ++i) {
        WORMHASH_RETURN_IF_ERROR(
            hand_over(group.segments[i], std::min(kSegment, group.size - i * kSegment)));
        // Return the segment's memory to the system, now that `use` has read it. Skip this for a
        // small input, where the system calls would cost more than the memory is worth.
        if (slabs_.size() > kSlabsToKeep) os::ReleasePages(group.segments[i], 8 * kSegment);
      }
    }
    return absl::OkStatus();
  }

 private:
  static constexpr size_t kSlabsToKeep = 8;

  struct Group {
    uint64_t& operator[](size_t i) const { return segments[i / kSegment][i % kSegment]; }

    size_t size = 0;
    size_t sorted = 0;
    Buffer<uint64_t*> segments;
  };

  absl::Status Scatter(absl::Span<const uint64_t> hashes) {
    for (const uint64_t hash : hashes) {
      const uint64_t word = Spread(hash);
      Group& group = groups_[word >> (64 - kGroupBits)];
      if (group.size % kSegment == 0) {
        WORMHASH_RETURN_IF_ERROR(MakeRoom(group));
      }
      uint64_t* place = &group[group.size++];
      *place = word;
      __builtin_prefetch(place + 8);
    }
    return absl::OkStatus();
  }

  absl::Status MakeRoom(Group& group) {
    if (group.size >= group.sorted + group.sorted / 5 + kLeastTail) {
      WORMHASH_RETURN_IF_ERROR(Merge(group));
      if (group.size % kSegment != 0) return absl::OkStatus();
    }
    if (free_segments_.size() == 0) {
      WORMHASH_ASSIGN_OR_RETURN(auto slab, AllocateWords(kSlab));
      WORMHASH_RETURN_IF_ERROR(free_segments_.Resize(kSlab / kSegment));
      for (size_t i = 0; i < kSlab / kSegment; ++i) free_segments_[i] = slab.get() + i * kSegment;
      slabs_.push_back(std::move(slab));
    }
    WORMHASH_RETURN_IF_ERROR(group.segments.Append(free_segments_.end() - 1, 1));
    free_segments_.Truncate(free_segments_.size() - 1);
    return absl::OkStatus();
  }

  absl::Status SortWithoutRepeats(Buffer<uint64_t>& words, int equal_bits) {
    WORMHASH_RETURN_IF_ERROR(run_.Resize(words.size()));
    SortWords(words.data(), words.size(), run_.data(), equal_bits);
    words.TruncateAt(std::unique(words.begin(), words.end()));
    return absl::OkStatus();
  }

  static absl::Status CopyOut(const Group& group, size_t first, size_t end, Buffer<uint64_t>& to) {
    to.Truncate(0);
    for (size_t count = 0; first < end; first += count) {
      count = std::min(end - first, kSegment - first % kSegment);
      WORMHASH_RETURN_IF_ERROR(to.Append(&group[first], count));
    }
    return absl::OkStatus();
  }

  absl::Status Merge(Group& group) {
    if (group.sorted == group.size) return absl::OkStatus();
    WORMHASH_RETURN_IF_ERROR(CopyOut(group, group.sorted, group.size, tail_));
    WORMHASH_RETURN_IF_ERROR(SortWithoutRepeats(tail_, kGroupBits));
    WORMHASH_RETURN_IF_ERROR(CopyOut(group, 0, group.sorted, run_));
    WORMHASH_RETURN_IF_ERROR(merged_.Resize(run_.size() + tail_.size()));
    size_t size = 0;
    for (const absl::Span<const uint64_t> part : MergeInHalves(run_, tail_, merged_.data())) {
      for (size_t done = 0, count = 0; done < part.size(); done += count, size += count) {
        count = std::min(part.size() - done, kSegment - size % kSegment);
        std::copy_n(part.data() + done, count, &group[size]);
      }
    }
    group.size = group.sorted = size;
    const size_t used = (size + kSegment - 1) / kSegment;
    WORMHASH_RETURN_IF_ERROR(
        free_segments_.Append(group.segments.data() + used, group.segments.size() - used));
    group.segments.Truncate(used);
    return absl::OkStatus();
  }

  Buffer<uint64_t> few_;
  std::vector<Group> groups_;
  std::vector<std::shared_ptr<uint64_t>> slabs_;
  Buffer<uint64_t*> free_segments_;
  Buffer<uint64_t> run_;
  Buffer<uint64_t> tail_;
  Buffer<uint64_t> merged_;
};

}  // namespace

std::unique_ptr<DistinctCollector> NewSortingCollector() {
  return std::make_unique<SortingCollector>();
}

}  // namespace wormhash::internal
