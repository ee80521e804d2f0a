#include "wormhash/cli/output/output.h"

#include <fcntl.h>
#include <unistd.h>

#include "wormhash/base/status.h"
#include "wormhash/system/posix.h"

namespace wormhash::cli {
namespace {

bool forced = false;

// Returns whether we can prompt on a terminal. A background job cannot: reading would suspend it.
bool CanAsk() {
  if (ttyname(STDERR_FILENO) == nullptr) return false;
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return foreground <= 0 || foreground == getpgrp();
}

}  // namespace

absl::Status WriteOut(std::string_view bytes) {
  const absl::Status status = posix::WriteAll(STDOUT_FILENO, bytes);
  if (status.ok()) return absl::OkStatus();
  if (absl::IsCancelled(status)) return absl::CancelledError();
  return base::About("standard output", status);
}

absl::Status RefuseTerminal() {
  if (isatty(STDOUT_FILENO) == 0) return absl::OkStatus();
  return absl::FailedPreconditionError(
      "will not write binary data to a terminal; use a pipe or a file");
}

void Complain(const std::string& message) {
  posix::WriteAll(STDERR_FILENO, "wormhash: " + message + "\n").IgnoreError();
}

void DeclareForce(Flags& flags) {
  flags.Switch("--force", "Go ahead without a question, a warning or a refusal", forced);
}

bool Forced() { return forced; }

void Warn(const std::string& message) {
  if (!forced) Complain("warning: " + message);
}

absl::Status Confirm(const std::string& danger) {
  if (forced || !CanAsk()) {
    Warn(danger);
    return absl::OkStatus();
  }
  // The answer is read from the terminal, because standard input may be supplying the keys.
  const posix::File terminal(open(ttyname(STDERR_FILENO), O_RDONLY | O_NOCTTY | O_CLOEXEC));
  posix::WriteAll(STDERR_FILENO, "wormhash: " + danger + "; go ahead? [y/N] ").IgnoreError();
  char answer[256] = {};
  posix::ReadSome(terminal.fd() >= 0 ? terminal.fd() : STDERR_FILENO, absl::MakeSpan(answer))
      .IgnoreError();
  if (answer[0] == 'y' || answer[0] == 'Y') return absl::OkStatus();
  return absl::FailedPreconditionError("nothing was changed");
}

absl::Status Refuse(const std::string& why) {
  return forced ? absl::OkStatus() : absl::FailedPreconditionError(why + " (--force goes ahead)");
}

}  // namespace wormhash::cli
