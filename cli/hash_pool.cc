#include "cli/hash_pool.h"

#include <algorithm>
#include <utility>

#include "absl/numeric/bits.h"
#include "base/status.h"
#include "src/memory.h"

namespace wormhash::cli {

absl::Status HashPool::Add(absl::Span<const uint64_t> hashes) {
  for (const uint64_t hash : hashes) {
    Group& group = groups_[hash >> (64 - kLog2Groups)];
    const size_t at = group.size++ % kSegment;
    if (at == 0) {
      WORMHASH_RETURN_IF_ERROR(Grow(group));
    }
    group.segments.back()[at] = hash;
    __builtin_prefetch(group.segments.back() + at + 8);
  }
  // Keeps the memory for a long, repetitive input in proportion to its keys.
  held_ += hashes.size();
  if (held_ >= limit_) {
    Distinct();
    limit_ = std::max(limit_, 4 * held_);
  }
  return absl::OkStatus();
}

std::vector<absl::Span<const uint64_t>> HashPool::Distinct() {
  std::vector<absl::Span<const uint64_t>> pieces;
  held_ = 0;
  for (Group& group : groups_) {
    DropRepeats(group);
    held_ += group.size;
    for (size_t i = 0; i < group.segments.size(); ++i)
      pieces.emplace_back(group.segments[i], std::min(kSegment, group.size - i * kSegment));
  }
  return pieces;
}

absl::Status HashPool::Grow(Group& group) {
  if (free_segments_.empty()) {
    constexpr size_t kSlabWords = 1 << 20;
    WORMHASH_ASSIGN_OR_RETURN(slabs_.emplace_back(), internal::AllocateWords(kSlabWords));
    for (size_t i = 0; i < kSlabWords / kSegment; ++i)
      free_segments_.push_back(slabs_.back().get() + i * kSegment);
  }
  group.segments.push_back(free_segments_.back());
  free_segments_.pop_back();
  return absl::OkStatus();
}

// Linear probing on bits that are already random. 0 marks a free slot, so the
// top bit, which a group's hashes share, is always set.
void HashPool::DropRepeats(Group& group) {
  const size_t mask = absl::bit_ceil(3 * group.size + 1) - 1;
  seen_.assign(mask + 1, 0);
  size_t kept = 0;
  for (size_t first = 0; first < group.size; first += kSegment) {
    for (const uint64_t hash :
         absl::MakeSpan(group.segments[first / kSegment], std::min(kSegment, group.size - first))) {
      const uint64_t mark = hash | uint64_t{1} << 63;
      size_t slot = hash & mask;
      while (seen_[slot] != 0 && seen_[slot] != mark) slot = (slot + 1) & mask;
      if (std::exchange(seen_[slot], mark) != 0) continue;
      group.segments[kept / kSegment][kept % kSegment] = hash;
      ++kept;
    }
  }
  group.size = kept;
  for (; group.segments.size() > (kept + kSegment - 1) / kSegment; group.segments.pop_back())
    free_segments_.push_back(group.segments.back());
}

}  // namespace wormhash::cli
