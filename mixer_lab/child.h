// A program started without a shell, with pipes to and from it.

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
  ~Child();  // Kills it, if it still runs.

  absl::Status Start(std::vector<std::string> arguments);

  // Closes its input and waits. Any end but exit status 0 is an error.
  absl::Status Wait();

  posix::File input;   // Does not block.
  posix::File output;  // Standard output and standard error.

 private:
  pid_t pid_ = -1;
};

}  // namespace wormhash::lab

#endif  // WORMHASH_MIXER_LAB_CHILD_H_
