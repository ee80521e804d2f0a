// Solves the equations of one layer of a ribbon filter. The input is the keys' codes (their
// rehashed values for this layer), in ascending order. ribbon.h explains the method.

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
  std::shared_ptr<uint64_t> solution;    // The solved slots, in blocks of `width` words.
  std::shared_ptr<uint64_t> thresholds;  // Null if no key was bumped to the next layer.
};

class LayerSolver {
 public:
  // The solution is written to `solved`. The keys that do not fit in this layer are rehashed for
  // the next layer and appended to `bumped`, in no particular order.
  LayerSolver(SolvedLayer& solved, Buffer<uint64_t>& bumped, uint64_t width, int threads);

  absl::Status Start(uint64_t starts);
  absl::Status Add(absl::Span<const uint64_t> codes);
  absl::Status Finish();

 private:
  // A Worker holds one thread's scratch buffers and error status.
  struct Worker {
    Buffer<Equation> rows;
    Buffer<uint64_t> bumped;
    absl::Status status;
  };

  absl::Status SolveWaiting(uint64_t end_segment);
  // Solves segment number `first`, and also segment `first + 1` if that number is below `end`.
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
