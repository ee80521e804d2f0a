#include "wormhash/cli/output/delivery.h"

#include <climits>
#include <optional>
#include <utility>

#include "wormhash/base/status.h"
#include "wormhash/cli/output/long_run.h"
#include "wormhash/cli/output/reader.h"
#include "wormhash/system/posix.h"

namespace wormhash::cli {
namespace {

absl::Status OutputError() {
  return base::About("standard output", posix::SystemError("cannot write"));
}

// After an interrupt, we stop waiting for a reader that has consumed nothing for this long.
constexpr int kPatienceMilliseconds = 2000;
constexpr int kMillisecondsBeforeDetaching = 3000;

// Polls until the reader has consumed all the output, since no event says that a pipe is empty.
Delivery WaitForReader(bool is_socket, std::optional<std::chrono::milliseconds> patience) {
  bool may_detach = !patience;
  uint64_t earlier = 0;
  for (int idle = 0, pause = 0;; pause = std::min(pause + 1, 20)) {
    pollfd output{STDOUT_FILENO, 0, 0};
    const bool is_gone = poll(&output, 1, pause) > 0;
    const Unread unread = is_socket ? UnreadInSocket() : UnreadInPipe();
    // A peer that closes its socket discards unread data, which then looks as if it had been read.
    // Only POLLERR reveals the loss, so this waits up to 20 ms for it if the peer has just gone.
    if (is_socket && poll(&output, 1, unread.is_exact || earlier == 0 ? 0 : 20) > 0 &&
        (output.revents & POLLERR) != 0)
      return Delivery::kReaderHasGone;
    if (is_gone && (unread.bytes != 0 || (!is_socket && !unread.is_exact)))
      return Delivery::kReaderHasGone;
    if (unread.bytes == 0) return Delivery::kDone;
    idle = unread.bytes == std::exchange(earlier, unread.bytes)
               ? std::min(idle + pause, INT_MAX / 2)
               : 0;
    if (Interrupted() && idle >= kPatienceMilliseconds) return Delivery::kStuck;
    if (patience && idle >= patience->count()) return Delivery::kReaderIsSlow;
    if (idle >= kMillisecondsBeforeDetaching && std::exchange(may_detach, false) &&
        ShouldDetach(is_socket) && fork() > 0)
      _exit(0);
  }
}

}  // namespace

absl::StatusOr<Delivery> Deliver(std::string_view bytes) {
  while (!bytes.empty()) {
    size_t length = bytes.size();
    if (Interrupted()) {
      pollfd ready{STDOUT_FILENO, POLLOUT, 0};
      if (poll(&ready, 1, kPatienceMilliseconds) == 0) return Delivery::kStuck;
      // A pipe that poll() reports as writable accepts PIPE_BUF bytes without blocking.
      length = std::min<size_t>(length, PIPE_BUF);
    }
    const ssize_t written = write(STDOUT_FILENO, bytes.data(), length);
    if (written < 0 && errno == EPIPE) return Delivery::kReaderHasGone;
    if (written < 0 && !Interrupted() && !posix::ShouldRetry(STDOUT_FILENO, POLLOUT))
      return OutputError();
    if (written < 0 && errno != EINTR && errno != EAGAIN) return OutputError();
    if (written > 0) bytes.remove_prefix(static_cast<size_t>(written));
  }
  return Delivery::kDone;
}

absl::StatusOr<Delivery> ConfirmDelivery(std::optional<std::chrono::milliseconds> patience) {
  struct stat info {};
  if (fstat(STDOUT_FILENO, &info) != 0) return OutputError();
  // fsync() may be the first call to report a full disk. It also puts the lines on disk before the
  // filter is saved, so a power cut cannot lose lines that the filter remembers as printed.
  if (S_ISREG(info.st_mode) && fsync(STDOUT_FILENO) != 0 && errno != EINVAL) return OutputError();
  const bool has_reader = S_ISFIFO(info.st_mode) || S_ISSOCK(info.st_mode);
  return has_reader ? WaitForReader(S_ISSOCK(info.st_mode), patience) : Delivery::kDone;
}

}  // namespace wormhash::cli
