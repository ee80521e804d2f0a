// Asks the operating system about the process that reads our standard output from a pipe or socket.

#ifndef WORMHASH_CLI_OUTPUT_READER_H_
#define WORMHASH_CLI_OUTPUT_READER_H_

#include <cstdint>

namespace wormhash::cli {

struct Unread {
  uint64_t bytes = 0;
  // False if `bytes` may be too low, because some buffer between us and the reader is invisible.
  bool is_exact = true;
};

Unread UnreadInPipe();
Unread UnreadInSocket();

// Returns whether this process should fork and exit, leaving the child to wait for the reader. That
// is the case if the reader may be waiting for this process to exit, and the child would survive.
bool ShouldDetach(bool is_socket);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_READER_H_
