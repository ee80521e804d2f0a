#include "cli/output/delivery.h"

#include <sys/ioctl.h>

#include <climits>

#include "base/file.h"
#include "base/status.h"
#include "cli/output/long_run.h"

namespace wormhash::cli {
namespace {

absl::Status OutputError() {
  return base::About("standard output", base::SystemError("cannot write"));
}

}  // namespace

absl::Status Deliver(std::string_view bytes) {
  constexpr int kPatienceMilliseconds = 2000;
  while (!bytes.empty()) {
    size_t length = bytes.size();
    if (Interrupted()) {
      pollfd ready{STDOUT_FILENO, POLLOUT, 0};
      if (poll(&ready, 1, kPatienceMilliseconds) == 0)
        return absl::AbortedError(
            "interrupted while the output was stuck, so no line of this run is remembered");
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

absl::Status ConfirmDelivery() {
  struct stat info {};
  if (fstat(STDOUT_FILENO, &info) != 0) return OutputError();
  // A full disk may show only now, and a power cut must not take the lines and leave the filter.
  if (S_ISREG(info.st_mode))
    return fsync(STDOUT_FILENO) == 0 || errno == EINVAL ? absl::OkStatus() : OutputError();
  pollfd pipe{STDOUT_FILENO, POLLOUT, 0};
  int unread = 0;
  const bool abandoned = S_ISFIFO(info.st_mode) && poll(&pipe, 1, 0) > 0 &&
                         (pipe.revents & (POLLERR | POLLHUP)) != 0 &&
                         (ioctl(STDOUT_FILENO, FIONREAD, &unread) != 0 || unread > 0);
  return abandoned ? absl::CancelledError() : absl::OkStatus();
}

}  // namespace wormhash::cli
