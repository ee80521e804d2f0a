#include "support/parallel.h"

#include <sched.h>

#include <algorithm>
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
  const auto work = [&](size_t thread) {
    for (uint64_t i = next++; i < count && !control.stopped(); i = next++) {
      if (thread == 0 && control.progress)
        control.progress(static_cast<double>(i) / static_cast<double>(count));
      task(thread, i);
    }
  };
  std::vector<std::thread> helpers;
  for (size_t thread = 1; thread < std::min(static_cast<uint64_t>(control.threads), count);
       ++thread)
    helpers.emplace_back(work, thread);
  work(0);
  for (std::thread& helper : helpers) helper.join();
  return !control.stopped();
}

}  // namespace wormhash::support
