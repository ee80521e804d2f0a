// Sets up the process in which a command runs.

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <exception>
#include <new>
#include <string_view>

#include "wormhash/cli/args/command.h"

namespace wormhash::cli {
namespace {

// Opens /dev/null in place of a closed stdin, stdout or stderr. Otherwise a later open() would
// reuse the descriptor's number, and our output could go into that file. /dev/null is opened in the
// wrong direction (stdin for writing), so that using the descriptor still fails.
void ReserveStandardDescriptors() {
  for (const int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(fd, F_GETFD) < 0) open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

// Writes the message without allocating.
int ReportNoMemory() {
  constexpr std::string_view kMessage = "wormhash: out of memory\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, kMessage.data(), kMessage.size());
  return static_cast<int>(Exit::kError);
}

// A std::bad_alloc thrown in a destructor, or on a thread that the library started, never reaches
// main(). This installs a terminate handler that reports it as "out of memory" instead of aborting.
void ExitOnUncaughtBadAlloc() {
  static const std::terminate_handler kUsual = std::get_terminate();
  std::set_terminate([] {
    try {
      if (std::current_exception()) throw;
    } catch (const std::bad_alloc&) {
      std::_Exit(ReportNoMemory());
    } catch (...) {
      // Any other exception is a bug, which the usual handler describes.
    }
    kUsual();
  });
}

}  // namespace

int Main(CommandInfo (*program)(), int argc, char** argv) {
  ReserveStandardDescriptors();
  ExitOnUncaughtBadAlloc();
  // With these signals ignored, a closed pipe or the file size limit makes write() return an error.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return static_cast<int>(RunProgram(program(), argc, argv));
  } catch (const std::bad_alloc&) {
    return ReportNoMemory();
  }
}

}  // namespace wormhash::cli
