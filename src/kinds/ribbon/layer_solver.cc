#include "src/kinds/ribbon/layer_solver.h"

#include <algorithm>
#include <atomic>

#include "base/status.h"
#include "src/core/threads.h"

namespace wormhash::internal::ribbon {
namespace {

constexpr uint64_t kSegmentBlocks = kSegmentStarts / kBlockSlots + 1;
constexpr uint64_t kFailed = UINT64_MAX;

// Adds an equation to the rows, and returns the slot that it comes to rest in, or kFailed.
uint64_t Eliminate(Equation* rows, uint64_t slot, Equation equation) {
  while (rows[slot].coefficients != 0) {
    equation.coefficients ^= rows[slot].coefficients;
    equation.result ^= rows[slot].result;
    // The equation depends on the earlier ones. Its result may agree with theirs in the bits that
    // are stored, but it is bumped anyway, so that the thresholds are the same for every width.
    if (equation.coefficients == 0) return kFailed;
    const auto zeros = static_cast<uint64_t>(__builtin_ctzll(equation.coefficients));
    equation.coefficients >>= zeros;
    slot += zeros;
  }
  rows[slot] = equation;
  return slot;
}

}  // namespace

LayerSolver::LayerSolver(SolvedLayer& solved, Buffer<uint64_t>& bumped, uint64_t width, int threads)
    : solved_(solved),
      bumped_(bumped),
      width_(width),
      workers_(static_cast<size_t>(std::clamp(threads, 1, 256))) {}

absl::Status LayerSolver::Start(uint64_t starts) {
  layer_.starts = solved_.starts = starts;
  WORMHASH_ASSIGN_OR_RETURN(solved_.solution, AllocateWords(layer_.blocks() * width_));
  WORMHASH_ASSIGN_OR_RETURN(solved_.thresholds, AllocateWords(layer_.threshold_words()));
  return absl::OkStatus();
}

absl::Status LayerSolver::Add(absl::Span<const uint64_t> codes) {
  if (codes.empty()) return absl::OkStatus();
  WORMHASH_RETURN_IF_ERROR(waiting_.Append(codes.data(), codes.size()));
  // Starting threads is worth it only for several segments each.
  const uint64_t at_once = workers_.size() == 1 ? 1 : 8 * workers_.size();
  const uint64_t complete = layer_.StartOf(codes.back()) / kSegmentStarts;
  return complete >= next_segment_ + at_once ? SolveWaiting(complete) : absl::OkStatus();
}

absl::Status LayerSolver::Finish() {
  WORMHASH_RETURN_IF_ERROR(SolveWaiting((layer_.starts - 1) / kSegmentStarts + 1));
  if (bumped_.size() == 0) solved_.thresholds = nullptr;
  return absl::OkStatus();
}

absl::Status LayerSolver::SolveWaiting(uint64_t end_segment) {
  std::atomic<uint64_t> next{next_segment_};
  RunOnThreads(std::min<uint64_t>(workers_.size(), end_segment - next_segment_),
               [&](size_t thread) {
                 for (uint64_t segment = next++; segment < end_segment; segment = next++)
                   workers_[thread].status.Update(SolveSegment(segment, workers_[thread]));
               });
  next_segment_ = end_segment;
  for (Worker& worker : workers_) {
    WORMHASH_RETURN_IF_ERROR(worker.status);
    WORMHASH_RETURN_IF_ERROR(bumped_.Append(worker.bumped.data(), worker.bumped.size()));
    worker.bumped.Truncate(0);
  }
  const auto solved = [&](uint64_t code) {
    return layer_.StartOf(code) < end_segment * kSegmentStarts;
  };
  const uint64_t* rest = std::partition_point(waiting_.begin(), waiting_.end(), solved);
  waiting_.Truncate(static_cast<size_t>(
      std::copy(rest, static_cast<const uint64_t*>(waiting_.end()), waiting_.begin()) -
      waiting_.begin()));
  return absl::OkStatus();
}

absl::Status LayerSolver::SolveSegment(uint64_t segment, Worker& worker) {
  const Layer layer = layer_;
  const uint64_t first_start = segment * kSegmentStarts;
  const uint64_t blocks = std::min(kSegmentBlocks, layer.blocks() - segment * kSegmentBlocks);
  WORMHASH_RETURN_IF_ERROR(worker.rows.Resize(blocks * kBlockSlots));
  Equation* rows = worker.rows.data();
  std::fill_n(rows, worker.rows.size(), Equation{});
  const auto first_from = [&](const uint64_t* code, uint64_t start) {
    return std::partition_point(code, static_cast<const uint64_t*>(waiting_.end()),
                                [&](uint64_t other) { return layer.StartOf(other) < start; });
  };
  const uint64_t* const segment_end = first_from(waiting_.begin(), first_start + kSegmentStarts);
  for (const uint64_t* begin = first_from(waiting_.begin(), first_start); begin != segment_end;) {
    const uint64_t bucket = layer.StartOf(*begin) / kBucketStarts;
    const uint64_t* end = begin;
    while (end != segment_end && layer.StartOf(*end) / kBucketStarts == bucket) ++end;

    // A bucket's equations are added from right to left. A failure bumps the leftmost, and so
    // undoes only the last few that were added.
    uint64_t placed[kBucketStarts + kBlockSlots];
    size_t count = 0;
    const uint64_t* kept = end;
    for (; kept != begin; --kept) {
      const uint64_t slot =
          Eliminate(rows, layer.StartOf(kept[-1]) - first_start, EquationOf(kept[-1]));
      if (slot == kFailed) break;
      placed[count++] = slot;
    }
    if (kept != begin) {
      uint64_t level = 1;
      while (kThresholds[level] <= layer.StartOf(kept[-1]) % kBucketStarts) ++level;
      solved_.thresholds.get()[bucket / kBucketsInWord] |= level << (bucket % kBucketsInWord * 2);
      for (; kept != end && layer.StartOf(*kept) % kBucketStarts < kThresholds[level]; ++kept)
        rows[placed[--count]] = {};
      const auto bumped = static_cast<size_t>(kept - begin);
      WORMHASH_RETURN_IF_ERROR(worker.bumped.Resize(worker.bumped.size() + bumped));
      std::transform(begin, kept, worker.bumped.end() - bumped, NextCode);
    }
    begin = end;
  }
  Substitute(rows, blocks, width_, solved_.solution.get() + segment * kSegmentBlocks * width_);
  return absl::OkStatus();
}

}  // namespace wormhash::internal::ribbon
