// The tests load this library with LD_PRELOAD to imitate a faulty system or another operating
// system. Each behaviour is turned on by an environment variable:
//
//   FAKE_CLOCKS=FILE  FILE holds two offsets in seconds. The first is added to CLOCK_REALTIME,
//                     and the second to CLOCK_BOOTTIME.
//   FAKE_BSD_PIPES    FIONREAD on the write end of a pipe always reports 0 unread bytes.
//   FAKE_SMB          A locked file cannot be read through any other descriptor.
//   FAKE_SLOW_DISK    Every fsync() times out.

#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <ctime>

namespace {

bool IsOn(const char* name) { return std::getenv(name) != nullptr; }

// For each file descriptor, the inode that it has locked exclusively, or 0.
ino_t locked_inodes[1024];

// Returns true, and sets errno, if another descriptor in any process holds a lock on the file.
bool IsBarred(int fd) {
  struct stat info {};
  if (fd < 0 || fd >= 1024 || !IsOn("FAKE_SMB") || fstat(fd, &info) != 0 ||
      !S_ISREG(info.st_mode) || locked_inodes[fd] == info.st_ino)
    return false;
  char path[32];
  std::snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
  const int other = open(path, O_RDONLY | O_CLOEXEC);
  const bool is_barred = syscall(SYS_flock, other, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  syscall(SYS_close, other);
  if (is_barred) errno = EACCES;
  return is_barred;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
extern "C" {

int clock_gettime(clockid_t clock, timespec* time) noexcept {
  const auto result = static_cast<int>(syscall(SYS_clock_gettime, clock, time));
  const char* const path = std::getenv("FAKE_CLOCKS");
  if (path == nullptr || (clock != CLOCK_REALTIME && clock != CLOCK_BOOTTIME)) return result;
  char text[64] = {};
  const int fd = open(path, O_RDONLY | O_CLOEXEC);
  syscall(SYS_read, fd, text, sizeof(text) - 1);
  syscall(SYS_close, fd);
  char* rest = nullptr;
  const time_t for_date = std::strtol(text, &rest, 10);
  time->tv_sec += clock == CLOCK_REALTIME ? for_date : std::strtol(rest, nullptr, 10);
  return result;
}

int ioctl(int fd, unsigned long request, ...) noexcept {  // NOLINT(google-runtime-int)
  va_list arguments;
  va_start(arguments, request);
  void* const argument = va_arg(arguments, void*);
  va_end(arguments);
  const auto result = static_cast<int>(syscall(SYS_ioctl, fd, request, argument));
  if (request == FIONREAD && IsOn("FAKE_BSD_PIPES") && (fcntl(fd, F_GETFL) & O_ACCMODE) == O_WRONLY)
    *static_cast<int*>(argument) = 0;
  return result;
}

int fsync(int fd) {
  if (!IsOn("FAKE_SLOW_DISK")) return static_cast<int>(syscall(SYS_fsync, fd));
  errno = ETIMEDOUT;
  return -1;
}

int flock(int fd, int operation) noexcept {
  const auto result = static_cast<int>(syscall(SYS_flock, fd, operation));
  struct stat info {};
  if (result == 0 && fd < 1024 && fstat(fd, &info) == 0)
    locked_inodes[fd] = (operation & LOCK_EX) != 0 ? info.st_ino : 0;
  return result;
}

int close(int fd) {
  if (fd >= 0 && fd < 1024) locked_inodes[fd] = 0;
  return static_cast<int>(syscall(SYS_close, fd));
}

ssize_t read(int fd, void* into, size_t size) {
  return IsBarred(fd) ? -1 : syscall(SYS_read, fd, into, size);
}

ssize_t pread(int fd, void* into, size_t size, off_t offset) {
  return IsBarred(fd) ? -1 : syscall(SYS_pread64, fd, into, size, offset);
}

}  // extern "C"
// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
