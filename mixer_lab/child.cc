#include "wormhash/mixer_lab/child.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <mutex>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"

// POSIX requires the program to declare `environ` itself.
extern "C" char** environ;

namespace wormhash::lab {
namespace {

// This mutex serializes Start(), so that a child started by another thread cannot inherit our
// pipes. It is needed because macOS cannot create a pipe and set close-on-exec atomically.
std::mutex starting;

absl::Status OpenPipe(posix::File& read_end, posix::File& write_end) {
  int ends[2];
  if (pipe(ends) != 0) return posix::SystemError("cannot make a pipe");
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  read_end = posix::File(ends[0]);
  write_end = posix::File(ends[1]);
  return absl::OkStatus();
}

}  // namespace

Child::~Child() {
  if (pid_ < 0) return;
  kill(pid_, SIGKILL);
  Wait().IgnoreError();
}

absl::Status Child::Start(std::vector<std::string> arguments) {
  const std::lock_guard<std::mutex> turn(starting);
  posix::File its_input;
  posix::File its_output;
  WORMHASH_RETURN_IF_ERROR(OpenPipe(its_input, input));
  WORMHASH_RETURN_IF_ERROR(OpenPipe(output, its_output));
  fcntl(input.fd(), F_SETFL, O_NONBLOCK);

  std::vector<char*> argv(arguments.size() + 1);
  for (size_t i = 0; i < arguments.size(); ++i) argv[i] = arguments[i].data();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, its_input.fd(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, its_output.fd(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, its_output.fd(), STDERR_FILENO);
  pid_t pid = -1;
  const int error = posix_spawnp(&pid, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  // From posix_spawnp(), EAGAIN means that the limit on the number of processes has been reached.
  if (error == EAGAIN) {
    return absl::ResourceExhaustedError("cannot start " + arguments[0] +
                                        ": too many processes are running");
  }
  if (error != 0) return absl::ErrnoToStatus(error, "cannot start " + arguments[0]);
  pid_ = pid;
  return absl::OkStatus();
}

absl::Status Child::Wait() {
  input = posix::File();
  const pid_t pid = std::exchange(pid_, -1);
  int status = 0;
  while (waitpid(pid, &status, 0) < 0) {
    if (errno != EINTR) return posix::SystemError("cannot be waited for");
  }
  if (WIFSIGNALED(status))
    return absl::UnknownError(absl::StrCat("crashed with signal ", WTERMSIG(status)));
  if (WEXITSTATUS(status) != 0)
    return absl::UnknownError(absl::StrCat("exited with status ", WEXITSTATUS(status)));
  return absl::OkStatus();
}

}  // namespace wormhash::lab
