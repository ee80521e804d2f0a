#include "wormhash/cli/input/byte_source.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <memory>

#include "wormhash/base/status.h"
#include "wormhash/cli/output/long_run.h"
#include "wormhash/system/posix.h"

namespace wormhash::cli {

namespace {

std::function<bool()>& IdleWork() {
  static auto& work = *new std::function<bool()>;
  return work;
}

std::atomic<bool> input_was_stopped{false};

absl::Status StopInput() {
  input_was_stopped = true;
  return absl::AbortedError("interrupted");
}

absl::StatusOr<size_t> ReadUnlessStopped(int fd, absl::Span<char> into) {
  // A signal that arrives just before poll() would not wake it, so poll() times out every second.
  for (pollfd ready{fd, POLLIN, 0}; !Interrupted();) {
    if (poll(&ready, 1, 1000) > 0) return posix::ReadSome(fd, into);
    if (IdleWork() && !IdleWork()()) break;
  }
  return StopInput();
}

}  // namespace

WhileInputIsIdle::WhileInputIsIdle(std::function<bool()> work) { IdleWork() = std::move(work); }
WhileInputIsIdle::~WhileInputIsIdle() { IdleWork() = nullptr; }

bool InputWasStopped() { return input_was_stopped; }

std::string NameOfInput(const std::string& path) { return path == "-" ? "standard input" : path; }

absl::StatusOr<ByteSource> OpenInput(const std::string& path, OnInterrupt on_interrupt) {
  // open() on a FIFO blocks until there is a writer, so a signal can interrupt the open().
  const auto stops = [&] { return on_interrupt == OnInterrupt::kStop && Interrupted(); };
  const auto file =
      std::make_shared<posix::File>(stops()       ? -1
                                    : path == "-" ? dup(STDIN_FILENO)
                                                  : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (file->fd() < 0) return stops() ? StopInput() : posix::SystemError("cannot open");
  const auto read = on_interrupt == OnInterrupt::kStop ? ReadUnlessStopped : posix::ReadSome;
  // The end of input is remembered, because reading a terminal again after its EOF would block.
  return [file, read, ended = false](absl::Span<char> into) mutable {
    absl::StatusOr<size_t> got = ended ? 0 : read(file->fd(), into);
    ended = got.ok() && *got == 0;
    return got;
  };
}

bool IsAlsoOutput(const std::string& path) {
  struct stat input {};
  struct stat output {};
  return (path == "-" ? fstat(STDIN_FILENO, &input) : stat(path.c_str(), &input)) == 0 &&
         fstat(STDOUT_FILENO, &output) == 0 && S_ISREG(output.st_mode) &&
         posix::IsSameFile(input, output);
}

absl::StatusOr<bool> AppendFrom(const ByteSource& source, std::string& bytes) {
  char buffer[1 << 16];
  WORMHASH_ASSIGN_OR_RETURN(const size_t got, source(absl::MakeSpan(buffer)));
  bytes.append(buffer, got);
  return got > 0;
}

}  // namespace wormhash::cli
