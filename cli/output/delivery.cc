#include "cli/output/delivery.h"

#include <sys/ioctl.h>

#include <climits>
#include <optional>
#include <utility>

#include "base/file.h"
#include "base/status.h"
#include "cli/output/long_run.h"

namespace wormhash::cli {
namespace {

absl::Status OutputError() {
  return base::About("standard output", base::SystemError("cannot write"));
}

// After an interrupt, a reader that takes nothing for this long is given up on.
constexpr int kPatienceMilliseconds = 2000;
constexpr int kMillisecondsBeforeDetaching = 3000;

absl::Status OutputIsStuck() {
  return absl::AbortedError(
      "interrupted while the output was stuck, so no line since the last save is remembered");
}

// Returns how much of the output its reader has yet to take, or 0 if the system does not say.
int UnreadBytes(bool is_socket) {
  int unread = 0;
  return ioctl(STDOUT_FILENO, is_socket ? TIOCOUTQ : FIONREAD, &unread) == 0 ? unread : 0;
}

// Nothing signals that a pipe has become empty, so this looks again and again.
absl::Status WaitForReader(bool is_socket, std::optional<std::chrono::milliseconds> patience) {
  bool is_detached = false;
  for (int earlier = 0, idle = 0, pause = 0;; pause = std::min(pause + 1, 20)) {
    pollfd output{STDOUT_FILENO, 0, 0};
    const bool is_gone = poll(&output, 1, pause) > 0;
    const int unread = UnreadBytes(is_socket);
    // A socket throws away what its reader has left, and reports that as an error.
    if (is_socket && poll(&output, 1, 0) > 0 && (output.revents & POLLERR) != 0)
      return absl::CancelledError();
    if (unread == 0) return absl::OkStatus();
    if (is_gone) return absl::CancelledError();
    idle = unread == std::exchange(earlier, unread) ? std::min(idle + pause, INT_MAX / 2) : 0;
    if (Interrupted() && idle >= kPatienceMilliseconds) return OutputIsStuck();
    if (patience && idle >= patience->count()) return absl::DeadlineExceededError("");
    if (!patience && idle >= kMillisecondsBeforeDetaching && !std::exchange(is_detached, true) &&
        fork() > 0)
      _exit(0);
  }
}

absl::Status ConfirmWithin(std::optional<std::chrono::milliseconds> patience) {
  struct stat info {};
  if (fstat(STDOUT_FILENO, &info) != 0) return OutputError();
  // A full disk may show only now, and a power cut must not take the lines and leave the filter.
  if (S_ISREG(info.st_mode))
    return fsync(STDOUT_FILENO) == 0 || errno == EINVAL ? absl::OkStatus() : OutputError();
  const bool has_reader = S_ISFIFO(info.st_mode) || S_ISSOCK(info.st_mode);
  return has_reader ? WaitForReader(S_ISSOCK(info.st_mode), patience) : absl::OkStatus();
}

}  // namespace

absl::Status Deliver(std::string_view bytes) {
  while (!bytes.empty()) {
    size_t length = bytes.size();
    if (Interrupted()) {
      pollfd ready{STDOUT_FILENO, POLLOUT, 0};
      if (poll(&ready, 1, kPatienceMilliseconds) == 0) return OutputIsStuck();
      length = std::min<size_t>(length, PIPE_BUF);  // A pipe that is ready takes this much at once.
    }
    const ssize_t written = write(STDOUT_FILENO, bytes.data(), length);
    if (written < 0 && errno == EPIPE) return absl::CancelledError();
    if (written < 0 && !Interrupted() && !base::ShouldRetry(STDOUT_FILENO, POLLOUT))
      return OutputError();
    if (written < 0 && errno != EINTR && errno != EAGAIN) return OutputError();
    if (written > 0) bytes.remove_prefix(static_cast<size_t>(written));
  }
  return absl::OkStatus();
}

absl::Status ConfirmDelivery() { return ConfirmWithin(std::nullopt); }

absl::Status ConfirmDeliverySoFar(std::chrono::milliseconds patience) {
  return ConfirmWithin(patience);
}

}  // namespace wormhash::cli
