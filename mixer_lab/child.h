// Runs a child process without a shell, with pipes to its input and from its output.

#ifndef WORMHASH_MIXER_LAB_CHILD_H_
#define WORMHASH_MIXER_LAB_CHILD_H_

#include <sys/types.h>

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "wormhash/system/posix.h"

namespace wormhash::lab {

class Child {
 public:
  Child() = default;
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();  // Kills the child process if it is still running.

  absl::Status Start(std::vector<std::string> arguments);

  // Closes the child's input and waits for it to exit. Fails unless its exit status is 0.
  absl::Status Wait();

  posix::File input;   // The non-blocking pipe to the child's standard input.
  posix::File output;  // The pipe from the child's standard output and standard error.

 private:
  pid_t pid_ = -1;
};

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_CHILD_H_
