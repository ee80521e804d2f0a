// Hashes go into groups by their top bits, so that each group is sorted in cache.
// A group is a sorted run and then a tail of newcomers. When the tail reaches a
// fifth of the run, it is sorted and merged in, without its repeats.
//
// Groups grow by segments cut from huge pages, since page faults and copying
// would otherwise take most of a build's time.

#include <algorithm>
#include <vector>

#include "base/status.h"
#include "src/core/distinct_hashes.h"
#include "src/core/memory.h"
#include "wormhash/internal/arithmetic.h"

namespace wormhash::internal {
namespace {

constexpr int kGroupBits = 8;
constexpr size_t kSegment = 2048;
constexpr size_t kSlab = 128 * kSegment;
constexpr size_t kLeastTail = 2 * kSegment;
// Up to this many hashes, one small array serves in place of the groups.
constexpr size_t kFew = 1 << 16;

class SortedHashes final : public DistinctHashes {
 public:
  absl::Status Add(absl::Span<const uint64_t> hashes) override {
    if (groups_.empty()) {
      if (few_.size() + hashes.size() <= kFew) return few_.Append(hashes.data(), hashes.size());
      groups_.resize(size_t{1} << kGroupBits);
      const Buffer<uint64_t> earlier = std::move(few_);
      WORMHASH_RETURN_IF_ERROR(Scatter({earlier.data(), earlier.size()}));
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
    for (uint64_t* segment : free_segments_) ReleasePages(segment, 8 * kSegment);
    run_ = {};
    tail_ = {};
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
        // A small set is not worth the system calls.
        if (slabs_.size() > kSlabsToKeep) ReleasePages(group.segments[i], 8 * kSegment);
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
    words.Truncate(static_cast<size_t>(std::unique(words.begin(), words.end()) - words.begin()));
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
    const uint64_t* a = run_.begin();
    const uint64_t* b = tail_.begin();
    size_t size = 0;
    for (const uint64_t *a_end = run_.end(), *b_end = tail_.end(); a != a_end && b != b_end;) {
      const uint64_t least = std::min(*a, *b);
      a += size_t{*a == least};
      b += size_t{*b == least};
      group[size++] = least;
    }
    while (a != run_.end()) group[size++] = *a++;
    while (b != tail_.end()) group[size++] = *b++;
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
};

}  // namespace

std::unique_ptr<DistinctHashes> NewSortedHashes() { return std::make_unique<SortedHashes>(); }

}  // namespace wormhash::internal
