// All that the library asks of the operating system: memory, files, mappings, locks, threads and
// the time. No other part of the library makes a system call.
//
// The files posix*.cc implement this header. A port adds a file of its own beside them, and the
// preprocessor chooses among them, so there is no virtual call.

#ifndef WORMHASH_SYSTEM_SYSTEM_H_
#define WORMHASH_SYSTEM_SYSTEM_H_

#if defined(_WIN32)
#error "wormhash filters need a POSIX system"
#endif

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

// Memory.

inline constexpr uint64_t kHugePage = 2 << 20;

// Returns `bytes` of zeros that are aligned to 64 bytes, or null if there is no memory. A block of
// kHugePage or more starts on a huge page, and uses huge pages where the system grants them.
void* AllocateZeros(uint64_t bytes);
void FreeZeros(void* start, uint64_t bytes);

// Gives back to the system the whole pages in a part of such a block. Their contents are lost.
void ReleasePages(void* start, uint64_t bytes);

// Stops the system from making new huge pages in a whole block from AllocateZeros(). Linux would
// otherwise join released pages to their neighbours, and so take their memory again.
void StopHugePages(void* start, uint64_t bytes);

// Files. No error here names the path, so the caller must add it.

// An InputFile is a regular file that is open for reading.
class InputFile {
 public:
  // Fails at once for anything but a regular file, so it never waits for a pipe's writer.
  static absl::StatusOr<InputFile> Open(const std::string& path);
  InputFile(InputFile&& other) noexcept;
  InputFile& operator=(InputFile&&) = delete;
  ~InputFile();

  // Returns the length that the file had when it was opened.
  uint64_t size() const { return size_; }
  // Reads some of the next bytes and returns their number, which is 0 at the end of the file.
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

// Tells the system whether a page fault in a mapping should also read the pages around it.
void SetReadAhead(const char* start, uint64_t bytes, bool reads_ahead);

// Replaces the file at `path`, atomically and durably, with the bytes that write(sink) sends. It
// follows symbolic links, and keeps the permissions and, if allowed, the owner of an existing file.
// After any error but Internal, the old file is still there.
absl::Status ReplaceFile(const std::string& path,
                         const std::function<absl::Status(const ByteSink&)>& write);

// Takes the lock that FileLock describes, and holds it until the result is destroyed. Where the
// file itself cannot be locked, it locks the file in the same directory whose name
// stand_in(file name) returns. `give_up` may be empty.
absl::StatusOr<std::shared_ptr<void>> LockFile(
    const std::string& path, absl::FunctionRef<std::string(std::string_view)> stand_in,
    const std::function<bool()>& give_up);

// Threads.

inline constexpr int kMostThreads = 256;

// Calls work(0) to work(count - 1), each on a thread of its own, and waits for them all. If a
// thread cannot be started, the calling thread does its work; std::thread would throw instead.
// `count` is at most kMostThreads.
//
// The work must not call `new`, even where it would catch the failure: a thread's first exception
// can itself need memory, and glibc aborts if there is none.
void RunOnThreads(size_t count, absl::FunctionRef<void(size_t)> work);

// The time.

// Returns the date and time of day, which someone may set forwards or back.
inline std::chrono::system_clock::time_point Date() { return std::chrono::system_clock::now(); }

// Reads a clock that has any start, is never set, and goes on while the machine is suspended.
uint64_t SteadyMilliseconds();

}  // namespace wormhash::internal::os

#endif  // WORMHASH_SYSTEM_SYSTEM_H_
