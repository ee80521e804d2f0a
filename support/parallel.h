// Long work on several threads, with progress and a way to stop it.

#ifndef WORMHASH_SUPPORT_PARALLEL_H_
#define WORMHASH_SUPPORT_PARALLEL_H_

#include <atomic>
#include <cstdint>
#include <functional>

#include "absl/status/status.h"

namespace wormhash::support {

struct Control {
  bool stopped() const { return stop != nullptr && stop->load(std::memory_order_relaxed); }

  // For a part of the work that spans [from, to] of the whole's progress.
  Control Part(double from, double to) const;

  int threads = 1;
  const std::atomic<bool>* stop = nullptr;
  std::function<void(double)> progress;  // From 0 to 1, on the calling thread. May be empty.
};

// The processors that this process may use.
int AvailableCores();

// Calls task(thread, i) for each i below `count`, with `thread` below
// control.threads. Returns false if it was stopped. If a thread cannot be started, the others do
// its share. If a task throws, no more tasks start, and the call throws that once its threads have
// ended.
bool ParallelFor(const Control& control, uint64_t count,
                 const std::function<void(size_t thread, uint64_t i)>& task);

// Returns attempt(control). While an attempt runs out of memory, by std::bad_alloc or by a status
// of ResourceExhausted, makes another with half the threads. The failure on one thread is passed
// on. An attempt that fails must leave nothing that changes the next one's result.
absl::Status OnThreadsThatFit(Control control,
                              const std::function<absl::Status(const Control&)>& attempt);

}  // namespace wormhash::support

#endif  // WORMHASH_SUPPORT_PARALLEL_H_
