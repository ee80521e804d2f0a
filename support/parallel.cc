#include "wormhash/support/parallel.h"

#if defined(__linux__)
#include <sched.h>
#endif

#include <algorithm>
#include <exception>
#include <thread>
#include <vector>

#include "wormhash/base/no_memory.h"

namespace wormhash::support {

namespace {

// Calls work(), and returns the exception that it throws, if any. A user's build may have turned
// exceptions off.
template <typename Work>
std::exception_ptr ExceptionFrom(const Work& work) {
#if defined(__cpp_exceptions)
  try {
    work();
  } catch (...) {
    return std::current_exception();
  }
#else
  work();
#endif
  return nullptr;
}

// Sets `status` to attempt(control). Returns false if the attempt ran out of memory.
bool FitsInMemory(const std::function<absl::Status(const Control&)>& attempt,
                  const Control& control, absl::Status& status) WORMHASH_TRY {
  status = attempt(control);
  return !absl::IsResourceExhausted(status);
}
WORMHASH_CATCH_AND_RETURN(false)

}  // namespace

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
    const std::exception_ptr thrown = ExceptionFrom([&] {
      for (uint64_t i = next++; i < count && !control.stopped() && !failed; i = next++) {
        if (thread == 0 && control.progress)
          control.progress(static_cast<double>(i) / static_cast<double>(count));
        task(thread, i);
      }
    });
    if (thrown && !failed.exchange(true)) failure = thrown;
  };
  std::vector<std::thread> helpers;
  // If no more threads can be created, the threads that did start run all the tasks.
  ExceptionFrom([&] {
    for (size_t thread = 1; thread < std::min(static_cast<uint64_t>(control.threads), count);
         ++thread)
      helpers.emplace_back(work, thread);
  });
  work(0);
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
  return !control.stopped();
}

absl::Status OnThreadsThatFit(Control control,
                              const std::function<absl::Status(const Control&)>& attempt) {
  // Fewer threads need less memory for stacks and per-thread data.
  for (; control.threads > 1; control.threads /= 2) {
    absl::Status status;
    if (FitsInMemory(attempt, control, status)) return status;
  }
  return attempt(control);
}

}  // namespace wormhash::support
