// The POSIX implementation of system.h's memory, file reading, thread and clock functions.

#if !defined(_WIN32)

#include "wormhash/system/posix.h"

#include <pthread.h>
#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <ctime>

#include "wormhash/base/status.h"
#include "wormhash/system/common.h"
#include "wormhash/system/system.h"

namespace wormhash::internal::os {
namespace {

uint64_t RoundUp(uint64_t x, uint64_t unit) { return (x + unit - 1) / unit * unit; }

uint64_t PageBytes() { return static_cast<uint64_t>(sysconf(_SC_PAGESIZE)); }

struct Thread {
  bool Start(Job& job) {
    const auto run = [](void* started) -> void* {
      static_cast<Job*>(started)->Run();
      return nullptr;
    };
    return pthread_create(&id, nullptr, run, &job) == 0;
  }
  void Join() const { pthread_join(id, nullptr); }

  pthread_t id;
};

}  // namespace

void* AllocateZeros(uint64_t bytes) {
  if (bytes < kHugePage) {
    void* memory = std::aligned_alloc(64, RoundUp(bytes, 64));
    return memory == nullptr ? nullptr : std::memset(memory, 0, bytes);
  }
  // To get an aligned block, map one extra huge page and then unmap the excess at both ends.
  bytes = RoundUp(bytes, PageBytes());
  void* mapping =
      mmap(nullptr, bytes + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) return nullptr;
  const uint64_t before = -reinterpret_cast<uintptr_t>(mapping) % kHugePage;
  char* start = static_cast<char*>(mapping) + before;
  if (before != 0) munmap(mapping, before);
  munmap(start + bytes, kHugePage - before);
#if defined(MADV_HUGEPAGE)
  madvise(start, bytes, MADV_HUGEPAGE);
#endif
  return start;
}

void FreeZeros(void* start, uint64_t bytes) {
  if (bytes < kHugePage) return std::free(start);
  munmap(start, RoundUp(bytes, PageBytes()));
}

void ReleasePages(void* start, uint64_t bytes) {
  const absl::Span<char> pages = WholePages(start, bytes, PageBytes());
  if (!pages.empty()) madvise(pages.data(), pages.size(), MADV_DONTNEED);
}

void StopHugePages([[maybe_unused]] void* start, [[maybe_unused]] uint64_t bytes) {
#if defined(MADV_NOHUGEPAGE)
  if (bytes >= kHugePage) madvise(start, bytes, MADV_NOHUGEPAGE);
#endif
}

absl::StatusOr<InputFile> InputFile::Open(const std::string& path) {
  posix::File file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat info {};
  if (file.fd() < 0 || fstat(file.fd(), &info) != 0) return posix::SystemError("cannot open");
  if (S_ISDIR(info.st_mode)) return IsADirectory();
  if (!S_ISREG(info.st_mode)) return NotARegularFile();
  return InputFile(file.Release(), static_cast<uint64_t>(info.st_size));
}

InputFile::InputFile(InputFile&& other) noexcept
    : InputFile(std::exchange(other.handle_, -1), other.size_) {}

InputFile::~InputFile() {
  if (handle_ >= 0) close(static_cast<int>(handle_));
}

absl::StatusOr<size_t> InputFile::Read(absl::Span<char> into) const {
  return posix::ReadSome(static_cast<int>(handle_), into);
}

absl::StatusOr<const char*> InputFile::Map() const {
  const void* start = mmap(nullptr, size_, PROT_READ, MAP_SHARED, static_cast<int>(handle_), 0);
  if (start != MAP_FAILED) return static_cast<const char*>(start);
  const bool lacks_memory = errno == ENOMEM;
  const absl::Status status = posix::SystemError("cannot map");
  return lacks_memory ? base::OutOfMemoryError(status.message()) : status;
}

void Unmap(const char* start, uint64_t bytes) { munmap(const_cast<char*>(start), bytes); }

void SetReadAhead(const char* start, uint64_t bytes, bool reads_ahead) {
  madvise(const_cast<char*>(start), bytes, reads_ahead ? MADV_NORMAL : MADV_RANDOM);
}

void RunOnThreads(size_t count, absl::FunctionRef<void(size_t)> work) {
  RunOnThreadsOf<Thread>(count, work);
}

uint64_t SteadyMilliseconds() {
  // On Linux, CLOCK_MONOTONIC stops during a suspend, so use CLOCK_BOOTTIME. On macOS,
  // CLOCK_MONOTONIC keeps running.
#if defined(CLOCK_BOOTTIME)
  constexpr clockid_t kSteadyClock = CLOCK_BOOTTIME;
#else
  constexpr clockid_t kSteadyClock = CLOCK_MONOTONIC;
#endif
  timespec time{};
  clock_gettime(kSteadyClock, &time);
  return 1000 * static_cast<uint64_t>(time.tv_sec) + static_cast<uint64_t>(time.tv_nsec) / 1000000;
}

}  // namespace wormhash::internal::os

#endif  // !defined(_WIN32)
