#include "cli/output.h"

#include <unistd.h>

#include "base/file.h"
#include "base/status.h"

namespace wormhash::cli {

absl::Status WriteOut(std::string_view bytes) {
  const absl::Status status = base::WriteAll(STDOUT_FILENO, bytes);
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
  base::WriteAll(STDERR_FILENO, "wormhash: " + message + "\n").IgnoreError();
}

void Warn(const std::string& message) { Complain("warning: " + message); }

}  // namespace wormhash::cli
