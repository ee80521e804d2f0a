// The rules and messages that the POSIX and Windows implementations of system.h share.

#ifndef WORMHASH_SYSTEM_COMMON_H_
#define WORMHASH_SYSTEM_COMMON_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "wormhash/base/no_memory.h"
#include "wormhash/system/system.h"

namespace wormhash::internal::os {

// Returns the part of a range of memory that consists of whole pages of `page` bytes.
inline absl::Span<char> WholePages(void* start, uint64_t bytes, uint64_t page) {
  const uint64_t before = -reinterpret_cast<uintptr_t>(start) % page;
  if (bytes < before + page) return {};
  return {static_cast<char*>(start) + before, (bytes - before) / page * page};
}

// Returns a name for a temporary file, which differs from every name that this process had before.
// `writer` goes into the name, and keeps it apart from the names that other processes choose.
inline std::string NewTemporaryName(const absl::AlphaNum& writer) {
  static std::atomic<uint64_t> counter{0};
  return absl::StrCat(".wormhash-", writer, "-", counter++, ".tmp");
}

// How long a thread sleeps before it tries again to get a lock or a file that is in use.
inline constexpr int kPauseMilliseconds = 5;

inline absl::Status IsADirectory() {
  return absl::InvalidArgumentError("is a directory, not a filter file");
}

inline absl::Status NotARegularFile() {
  return absl::InvalidArgumentError("is not a regular file");
}

inline absl::Status GaveUpWaiting() {
  return absl::AbortedError("interrupted while another writer held its lock");
}

// Returns the error for a failure that came after a file was replaced. system_error(what) must
// describe the system's last error. The code must be Internal even if memory runs out, because any
// other code tells the caller that the old file is unchanged.
inline absl::Status FailedAfterReplacing(
    absl::Status (*system_error)(const char* what),
    const char* what = "was replaced, but may not survive a power cut") WORMHASH_TRY {
  return absl::InternalError(system_error(what).message());
}
WORMHASH_CATCH_AND_RETURN(absl::InternalError(""))

// A Job is one call of the work that RunOnThreads() was given.
struct Job {
  void Run() const { (*work)(index); }

  const absl::FunctionRef<void(size_t)>* work;
  size_t index;
};

// Implements RunOnThreads(). Thread::Start(job) must start a thread that runs the job, and return
// whether it could. Thread::Join() must wait for that thread.
template <typename Thread>
void RunOnThreadsOf(size_t count, absl::FunctionRef<void(size_t)> work) {
  Job jobs[kMostThreads];
  Thread threads[kMostThreads];
  bool started[kMostThreads];
  for (size_t i = 0; i < count; ++i) {
    jobs[i] = {&work, i};
    started[i] = i > 0 && threads[i].Start(jobs[i]);
  }
  for (size_t i = 0; i < count; ++i) {
    if (started[i]) {
      threads[i].Join();
    } else {
      jobs[i].Run();
    }
  }
}

}  // namespace wormhash::internal::os

#endif  // WORMHASH_SYSTEM_COMMON_H_
