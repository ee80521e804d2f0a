// Threads for a library that may not throw, as std::thread does when it cannot start one.

#ifndef WORMHASH_SYSTEM_THREADS_H_
#define WORMHASH_SYSTEM_THREADS_H_

#include <pthread.h>

#include <cstddef>

#include "absl/functional/function_ref.h"

namespace wormhash::internal {

inline constexpr int kMostThreads = 256;

// Calls work(0) to work(count - 1), and waits for them all. Those that cannot have a thread of
// their own run on this one. `count` is at most kMostThreads.
//
// The work must not call `new`, even where it would catch the failure: a thread's first exception
// can itself need memory, and glibc aborts if there is none.
inline void RunOnThreads(size_t count, absl::FunctionRef<void(size_t)> work) {
  struct Job {
    const absl::FunctionRef<void(size_t)>* work;
    size_t index;
    pthread_t thread;
    bool started;
  };
  const auto run = [](void* job) -> void* {
    (*static_cast<Job*>(job)->work)(static_cast<Job*>(job)->index);
    return nullptr;
  };
  Job jobs[kMostThreads];
  for (size_t i = 0; i < count; ++i) {
    jobs[i] = {&work, i, {}, false};
    jobs[i].started = i > 0 && pthread_create(&jobs[i].thread, nullptr, run, &jobs[i]) == 0;
  }
  for (size_t i = 0; i < count; ++i) {
    Job& job = jobs[i];
    if (job.started) {
      pthread_join(job.thread, nullptr);
    } else {
      run(&job);
    }
  }
}

}  // namespace wormhash::internal

#endif  // WORMHASH_SYSTEM_THREADS_H_
