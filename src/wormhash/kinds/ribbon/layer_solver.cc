#include "wormhash/kinds/ribbon/layer_solver.h"

#include <algorithm>
#include <atomic>

#include "wormhash/base/status.h"
#include "wormhash/system/system.h"

namespace wormhash::internal::ribbon {
namespace {

constexpr uint64_t kSegmentBlocks = kSegmentStarts / kBlockSlots + 1;

// A Walker is an equation in the middle of Gaussian elimination. The matrix has one row for each
// slot. `row` points to the row for the equation's first nonzero coefficient, and advances until it
// finds a free row.
struct Walker {
  // Xors the equation stored in `row` into this one, and advances `row` to the new first nonzero
  // coefficient. Returns false if `row` was free, or if no nonzero coefficient is left.
  WORMHASH_INLINE bool Step() {
    if (row->coefficients == 0) return false;
    equation.coefficients ^= row->coefficients;
    equation.result ^= row->result;
    if (__builtin_expect(equation.coefficients == 0, 0)) return false;
    const auto zeros = static_cast<unsigned>(__builtin_ctzll(equation.coefficients));
    equation.coefficients >>= zeros;
    row += zeros;
    return true;
  }

  Equation equation;
  Equation* row;  // Null if the segment has no more equations to insert.
};

// A Segment tracks the elimination of one independent part of a layer. Next() returns the next
// equation to insert, and Settle() stores the equation once it is reduced. If an equation does not
// fit, the keys with the lowest start positions in its bucket are bumped to the next layer. A
// bucket's lowest starts are therefore inserted last, so that a failure undoes little work.
class Segment {
 public:
  // `rows` must be zeroed, and rows[0] is the row of the start position `first_start`. The keys
  // that do not fit are rehashed for the next layer and written to `bumped`.
  Segment(const Layer& layer, absl::Span<const uint64_t> codes, uint64_t first_start,
          Equation* rows, uint64_t* thresholds, uint64_t* bumped)
      : layer_(layer),
        last_(codes.end()),
        first_start_(first_start),
        rows_(rows),
        thresholds_(thresholds),
        bumped_(bumped),
        begin_(codes.begin()),
        kept_(begin_),
        end_(begin_) {}

  WORMHASH_INLINE Walker Next() {
    if (__builtin_expect(kept_ == begin_, 0) && !StartBucket()) return {};
    return {EquationOf(kept_[-1]), rows_ + (layer_.StartOf(kept_[-1]) - first_start_)};
  }

  // Stores the equation in the free row that it reached. An equation with no coefficients left is
  // linearly dependent on earlier ones, so its key is bumped to the next layer. Such an equation
  // may happen to be satisfied already, but the chance of that depends on the slot width. Its key
  // is bumped regardless, so that every slot width bumps the same keys.
  WORMHASH_INLINE void Settle(const Walker& walker) {
    if (__builtin_expect(walker.equation.coefficients == 0, 0)) return Bump();
    *walker.row = walker.equation;
    placed_[end_ - kept_--] = walker.row;
  }

  uint64_t* end_of_bumped() const { return bumped_; }

 private:
  bool StartBucket() {
    if (end_ == last_) return false;
    begin_ = end_;
    const uint64_t next = (layer_.StartOf(*begin_) / kBucketStarts + 1) * kBucketStarts;
    while (last_ - end_ > 16 && layer_.StartOf(end_[16]) < next) end_ += 16;
    while (end_ != last_ && layer_.StartOf(*end_) < next) ++end_;
    kept_ = end_;
    return true;
  }

  // Handles an equation that does not fit, by raising the bucket's threshold above the equation's
  // start. All keys that start below the threshold are bumped to the next layer, and any rows that
  // they occupy are freed. The bucket is then finished.
  void Bump() {
    const uint64_t start = layer_.StartOf(kept_[-1]);
    const uint64_t bucket = start / kBucketStarts;
    uint64_t level = 1;
    while (kThresholds[level] <= start % kBucketStarts) ++level;
    thresholds_[bucket / kBucketsInWord] |= level << (bucket % kBucketsInWord * 2);
    while (kept_ != end_ && layer_.StartOf(*kept_) % kBucketStarts < kThresholds[level])
      *placed_[end_ - ++kept_] = {};
    bumped_ = std::transform(begin_, kept_, bumped_, NextCode);
    kept_ = begin_;
  }

  const Layer layer_;
  const uint64_t* const last_;
  const uint64_t first_start_;
  Equation* const rows_;
  uint64_t* const thresholds_;
  uint64_t* bumped_;
  // The current bucket's keys are [begin_, end_), and [kept_, end_) are already stored in rows.
  const uint64_t* begin_;
  const uint64_t* kept_;
  const uint64_t* end_;
  Equation* placed_[kBucketStarts + kBlockSlots];
};

// Does one elimination step on the segment's current equation, or moves on to its next equation.
// Returns false once the segment has no equations left.
WORMHASH_INLINE bool Advance(Segment& segment, Walker& walker) {
  if (walker.Step()) return true;
  segment.Settle(walker);
  walker = segment.Next();
  return walker.row != nullptr;
}

// Runs Gaussian elimination on two segments, alternating between them. The steps within one segment
// must run in sequence, but the processor can overlap steps from different segments.
void Eliminate(Segment& first, Segment& second) {
  Walker a = first.Next();
  Walker b = second.Next();
  if (a.row != nullptr && b.row != nullptr) {
    while (Advance(first, a) && Advance(second, b)) continue;
  }
  while (a.row != nullptr) Advance(first, a);
  while (b.row != nullptr) Advance(second, b);
}

}  // namespace

LayerSolver::LayerSolver(SolvedLayer& solved, Buffer<uint64_t>& bumped, uint64_t width, int threads)
    : solved_(solved),
      bumped_(bumped),
      width_(width),
      workers_(static_cast<size_t>(std::clamp(threads, 1, os::kMostThreads))) {}

absl::Status LayerSolver::Start(uint64_t starts) {
  layer_.starts = solved_.starts = starts;
  WORMHASH_ASSIGN_OR_RETURN(solved_.solution, AllocateWords(layer_.blocks() * width_));
  WORMHASH_ASSIGN_OR_RETURN(solved_.thresholds, AllocateWords(layer_.threshold_words()));
  return absl::OkStatus();
}

absl::Status LayerSolver::Add(absl::Span<const uint64_t> codes) {
  if (codes.empty()) return absl::OkStatus();
  WORMHASH_RETURN_IF_ERROR(waiting_.Append(codes.data(), codes.size()));
  // Starting threads is costly, so keys wait until there are several segments for each thread.
  const uint64_t at_once = workers_.size() == 1 ? 2 : 8 * workers_.size();
  const uint64_t complete = layer_.StartOf(codes.back()) / kSegmentStarts;
  return complete >= next_segment_ + at_once ? SolveWaiting(complete / 2 * 2) : absl::OkStatus();
}

absl::Status LayerSolver::Finish() {
  WORMHASH_RETURN_IF_ERROR(SolveWaiting((layer_.starts - 1) / kSegmentStarts + 1));
  if (bumped_.size() == 0) solved_.thresholds = nullptr;
  return absl::OkStatus();
}

absl::Status LayerSolver::SolveWaiting(uint64_t end_segment) {
  std::atomic<uint64_t> next{next_segment_};
  os::RunOnThreads(std::min<uint64_t>(workers_.size(), (end_segment - next_segment_ + 1) / 2),
                   [&](size_t thread) {
                     Worker& worker = workers_[thread];
                     for (uint64_t first; (first = next.fetch_add(2)) < end_segment;)
                       worker.status.Update(SolvePair(first, end_segment, worker));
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
  uint64_t* const rest = std::partition_point(waiting_.begin(), waiting_.end(), solved);
  waiting_.TruncateAt(std::copy(rest, waiting_.end(), waiting_.begin()));
  return absl::OkStatus();
}

absl::Status LayerSolver::SolvePair(uint64_t first, uint64_t end, Worker& worker) {
  const auto first_code_of = [&](uint64_t segment) {
    return std::partition_point(waiting_.begin(), waiting_.end(), [&](uint64_t code) {
      return layer_.StartOf(code) < std::min(segment, end) * kSegmentStarts;
    });
  };
  const uint64_t* const codes[] = {first_code_of(first), first_code_of(first + 1),
                                   first_code_of(first + 2)};
  const uint64_t first_block = first * kSegmentBlocks;
  const uint64_t blocks =
      std::min(std::min(first + 2, end) * kSegmentBlocks, layer_.blocks()) - first_block;
  WORMHASH_RETURN_IF_ERROR(worker.rows.Resize(blocks * kBlockSlots));
  std::fill(worker.rows.begin(), worker.rows.end(), Equation{});
  // Make room for the worst case, in which every key is bumped. TruncateAt() drops the excess.
  const size_t earlier = worker.bumped.size();
  WORMHASH_RETURN_IF_ERROR(
      worker.bumped.Resize(earlier + static_cast<size_t>(codes[2] - codes[0])));
  uint64_t* const bumped[] = {worker.bumped.data() + earlier,
                              worker.bumped.data() + earlier + (codes[1] - codes[0])};

  const auto segment = [&](uint64_t i) {
    return Segment(layer_, {codes[i], static_cast<size_t>(codes[i + 1] - codes[i])},
                   (first + i) * kSegmentStarts,
                   worker.rows.data() + std::min(i * kSegmentBlocks, blocks) * kBlockSlots,
                   solved_.thresholds.get(), bumped[i]);
  };
  Segment pair[] = {segment(0), segment(1)};
  Eliminate(pair[0], pair[1]);
  uint64_t* last = pair[0].end_of_bumped();
  for (const uint64_t* code = bumped[1]; code != pair[1].end_of_bumped(); ++code) *last++ = *code;
  worker.bumped.TruncateAt(last);
  Substitute(worker.rows.data(), blocks, width_, solved_.solution.get() + first_block * width_);
  return absl::OkStatus();
}

}  // namespace wormhash::internal::ribbon
