// Solves one layer of a ribbon, from its codes in rising order.

#ifndef WORMHASH_KINDS_RIBBON_LAYER_SOLVER_H_
#define WORMHASH_KINDS_RIBBON_LAYER_SOLVER_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "wormhash/kinds/ribbon/ribbon.h"
#include "wormhash/system/memory.h"

namespace wormhash::internal::ribbon {

struct SolvedLayer {
  uint64_t starts = 0;
  std::shared_ptr<uint64_t> solution;    // Every block at the width of the build.
  std::shared_ptr<uint64_t> thresholds;  // Null if nothing was bumped.
};

class LayerSolver {
 public:
  // `solved` gets the result, and `bumped` the next layer's codes, in any order.
  LayerSolver(SolvedLayer& solved, Buffer<uint64_t>& bumped, uint64_t width, int threads);

  absl::Status Start(uint64_t starts);
  absl::Status Add(absl::Span<const uint64_t> codes);
  absl::Status Finish();

 private:
  // A Worker has the buffers and the status of one thread.
  struct Worker {
    Buffer<Equation> rows;
    Buffer<uint64_t> bumped;
    absl::Status status;
  };

  absl::Status SolveWaiting(uint64_t end_segment);
  // Solves the segment `first`, and the next one if that is below `end`.
  absl::Status SolvePair(uint64_t first, uint64_t end, Worker& worker);

  SolvedLayer& solved_;
  Buffer<uint64_t>& bumped_;
  const uint64_t width_;
  std::vector<Worker> workers_;
  Layer layer_{};
  Buffer<uint64_t> waiting_;
  uint64_t next_segment_ = 0;
};

}  // namespace wormhash::internal::ribbon

#endif  // WORMHASH_KINDS_RIBBON_LAYER_SOLVER_H_
