// Runs long computations on several threads, with progress reports and cancellation.

#ifndef WORMHASH_SUPPORT_PARALLEL_H_
#define WORMHASH_SUPPORT_PARALLEL_H_

#include <atomic>
#include <cstdint>
#include <functional>

#include "absl/status/status.h"

namespace wormhash::support {

struct Control {
  bool stopped() const { return stop != nullptr && stop->load(std::memory_order_relaxed); }

  // Returns a Control for a subtask, whose progress from 0 to 1 is reported as `from` to `to`.
  Control Part(double from, double to) const;

  int threads = 1;
  const std::atomic<bool>* stop = nullptr;
  // If not empty, this is called on the calling thread with the fraction done, from 0 to 1.
  std::function<void(double)> progress;
};

inline constexpr int kMostThreads = 1024;

// Returns the number of processors that this process may use.
int AvailableCores();

// Calls task(thread, i) for each i below `count`, where `thread` is below control.threads. Returns
// false if `control` stopped the loop. If a thread cannot be started, the others do its share. If a
// task throws, no more tasks start, and the exception is rethrown after all threads have ended.
bool ParallelFor(const Control& control, uint64_t count,
                 const std::function<void(size_t thread, uint64_t i)>& task);

// Returns attempt(control), but retries with half the threads whenever the attempt runs out of
// memory (throws std::bad_alloc or returns ResourceExhausted). If it fails even on one thread, the
// caller gets that failure. A failed attempt must not affect the next attempt's result.
absl::Status OnThreadsThatFit(Control control,
                              const std::function<absl::Status(const Control&)>& attempt);

}  // namespace wormhash::support

#endif  // WORMHASH_SUPPORT_PARALLEL_H_
