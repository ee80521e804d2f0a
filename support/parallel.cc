#include "wormhash/support/parallel.h"

#include <sched.h>

#include <algorithm>
#include <exception>
#include <new>
#include <thread>
#include <vector>

namespace wormhash::support {

Control Control::Part(double from, double to) const {
  Control part = *this;
  if (progress)
    part.progress = [whole = progress, from, to](double done) { whole(from + done * (to - from)); };
  return part;
}

int AvailableCores() {
#if defined(CPU_COUNT)
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof(cores), &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

bool ParallelFor(const Control& control, uint64_t count,
                 const std::function<void(size_t thread, uint64_t i)>& task) {
  std::atomic<uint64_t> next{0};
  std::atomic<bool> failed{false};
  std::exception_ptr failure;
  const auto work = [&](size_t thread) {
    try {
      for (uint64_t i = next++; i < count && !control.stopped() && !failed; i = next++) {
        if (thread == 0 && control.progress)
          control.progress(static_cast<double>(i) / static_cast<double>(count));
        task(thread, i);
      }
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
  std::vector<std::thread> helpers;
  try {
    for (size_t thread = 1; thread < std::min(static_cast<uint64_t>(control.threads), count);
         ++thread)
      helpers.emplace_back(work, thread);
  } catch (const std::exception&) {
    // No more threads can be created. The threads that did start will run all the tasks.
  }
  work(0);
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
  return !control.stopped();
}

absl::Status OnThreadsThatFit(Control control,
                              const std::function<absl::Status(const Control&)>& attempt) {
  for (; control.threads > 1; control.threads /= 2) {
    try {
      absl::Status status = attempt(control);
      if (!absl::IsResourceExhausted(status)) return status;
    } catch (const std::bad_alloc&) {
      // Retries with fewer threads, which need less memory for stacks and per-thread data.
    }
  }
  return attempt(control);
}

}  // namespace wormhash::support
