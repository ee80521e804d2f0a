// What the system can tell about whoever reads standard output, which is a pipe or a socket.

#ifndef WORMHASH_CLI_OUTPUT_READER_H_
#define WORMHASH_CLI_OUTPUT_READER_H_

#include <cstdint>

namespace wormhash::cli {

struct Unread {
  uint64_t bytes = 0;
  // Whether the system sees all the way to the reader. If it does not, more bytes may be unread.
  bool is_exact = true;
};

Unread UnreadInPipe();
Unread UnreadInSocket();

// Returns whether this process should leave a copy of itself to wait for the reader. That is so if
// the reader may be waiting for this process to end, and the copy would outlive it.
bool ShouldDetach(bool is_socket);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_READER_H_
