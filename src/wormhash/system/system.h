// The library's interface to the operating system: memory, files, memory mapping, locks, threads
// and clocks. No other part of the library makes a system call.
//
// The files posix*.cc and windows*.cc implement this header. To port the library, add files beside
// them. The preprocessor selects the implementation, so there are no virtual calls.

#ifndef WORMHASH_SYSTEM_SYSTEM_H_
#define WORMHASH_SYSTEM_SYSTEM_H_

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/internal/byte_stream.h"

namespace wormhash::internal::os {

// Functions that allocate and release memory.

inline constexpr uint64_t kHugePage = 2 << 20;

// Returns `bytes` of zeros that are aligned to 64 bytes, or null if there is no memory. A block of
// kHugePage or more comes straight from the system. On a POSIX system it starts on a huge page, and
// uses huge pages where the system grants them.
void* AllocateZeros(uint64_t bytes);
void FreeZeros(void* start, uint64_t bytes);

// Returns to the system the whole pages within the given range, which must be part of a block from
// AllocateZeros(). The contents of those pages are lost.
void ReleasePages(void* start, uint64_t bytes);

// Stops the system from creating new huge pages in a block from AllocateZeros(). Linux would
// otherwise merge pages freed by ReleasePages() back into huge pages, which allocates them again.
// `start` and `bytes` must cover the whole block.
void StopHugePages(void* start, uint64_t bytes);

// Functions for files. Their error messages do not include the path, so the caller must add it. On
// Windows a path is in UTF-8.

// An InputFile is a regular file that is open for reading.
class InputFile {
 public:
  // Fails immediately if `path` is not a regular file, so opening a named pipe never blocks.
  static absl::StatusOr<InputFile> Open(const std::string& path);
  InputFile(InputFile&& other) noexcept;
  InputFile& operator=(InputFile&&) = delete;
  ~InputFile();

  // Returns the length that the file had when it was opened.
  uint64_t size() const { return size_; }
  // Reads up to into.size() bytes, and returns the number read, or 0 at the end of the file.
  absl::StatusOr<size_t> Read(absl::Span<char> into) const;
  // Maps size() bytes of the file for reading. The mapping lasts until Unmap(), even if the file is
  // closed or replaced.
  absl::StatusOr<const char*> Map() const;

 private:
  InputFile(intptr_t handle, uint64_t size) : handle_(handle), size_(size) {}

  intptr_t handle_;  // The system's descriptor or handle, or -1 after a move.
  uint64_t size_;
};

void Unmap(const char* start, uint64_t bytes);

// Tells the system whether a page fault in a mapping should also read the pages around it. Windows
// takes no such advice.
void SetReadAhead(const char* start, uint64_t bytes, bool reads_ahead);

// Replaces the file at `path`, atomically and durably, with the bytes that write(sink) passes to
// `sink`. Follows symbolic links. Keeps an existing file's permissions, and its owner if that is
// allowed. After any error other than Internal, the old file is unchanged.
absl::Status ReplaceFile(const std::string& path,
                         const std::function<absl::Status(const ByteSink&)>& write);

// Takes the lock that FileLock describes, and holds it until the returned object is destroyed. If
// the file itself cannot be locked, and always on Windows, locks a hidden file in the same
// directory instead. stand_in(file name) must return the name of that hidden file. `give_up` may be
// empty.
absl::StatusOr<std::shared_ptr<void>> LockFile(
    const std::string& path, absl::FunctionRef<std::string(std::string_view)> stand_in,
    const std::function<bool()>& give_up);

// Functions that run work on threads.

inline constexpr int kMostThreads = 256;

// Calls work(0) to work(count - 1), each on a thread of its own, and waits for them all. If a
// thread cannot be started, the calling thread makes that call itself. `count` is at most
// kMostThreads.
//
// `work` must not call `new`, even if it catches std::bad_alloc. A thread's first exception can
// itself allocate, and glibc aborts if that allocation fails.
void RunOnThreads(size_t count, absl::FunctionRef<void(size_t)> work);

// Functions that read the system's clocks.

// Returns the wall-clock time, which can jump forwards or backwards if someone sets the clock.
inline std::chrono::system_clock::time_point Date() { return std::chrono::system_clock::now(); }

// Returns the time of a monotonic clock. The clock has an arbitrary origin, is never set, and keeps
// running while the machine is suspended.
uint64_t SteadyMilliseconds();

}  // namespace wormhash::internal::os

#endif  // WORMHASH_SYSTEM_SYSTEM_H_
