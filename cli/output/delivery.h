// Writes to standard output for a command that must know whether its lines were actually read.

#ifndef WORMHASH_CLI_OUTPUT_DELIVERY_H_
#define WORMHASH_CLI_OUTPUT_DELIVERY_H_

#include <chrono>
#include <optional>
#include <string_view>

#include "absl/status/statusor.h"

namespace wormhash::cli {

// The outcome of sending output to the reader, the process at the other end of our standard output.
enum class Delivery {
  kDone,
  kReaderIsSlow,   // The reader consumed nothing before the caller's timeout.
  kReaderHasGone,  // The reader closed its end before it had consumed everything.
  kStuck,          // The command was interrupted, and the reader consumed nothing for 2 seconds.
};

// Writes `bytes` to standard output. After an interrupt, gives up if the reader stops reading.
absl::StatusOr<Delivery> Deliver(std::string_view bytes);

// If standard output is a file, syncs it to disk. If it is a pipe or a socket, waits until the
// reader has consumed every byte, as far as the system can tell. In the middle of a run, `patience`
// is how long the reader may stall before this returns kReaderIsSlow.
//
// At the end of a run, pass nullopt to wait without a limit. This could deadlock with a parent
// process that waits for us to exit before it reads. So if the parent may be doing that, and
// nothing is read for three seconds, this function forks. The original process exits with success,
// and the call returns in the child. The child keeps the output open, so a reader that reads until
// end of file still knows when all the work is done.
absl::StatusOr<Delivery> ConfirmDelivery(std::optional<std::chrono::milliseconds> patience);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_DELIVERY_H_
