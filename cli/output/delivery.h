// Standard output, for a command that must know that its lines got there.

#ifndef WORMHASH_CLI_OUTPUT_DELIVERY_H_
#define WORMHASH_CLI_OUTPUT_DELIVERY_H_

#include <chrono>
#include <optional>
#include <string_view>

#include "absl/status/statusor.h"

namespace wormhash::cli {

// A Delivery says what the reader of the output did. None of these is an error of the output.
enum class Delivery {
  kDone,
  kReaderIsSlow,   // The reader took nothing for as long as the caller would wait.
  kReaderHasGone,  // The reader closed its end before it had taken everything.
  kStuck,          // The command was interrupted, and the reader then took nothing for a while.
};

// Writes the bytes. After an interrupt, it goes on only while the reader does.
absl::StatusOr<Delivery> Deliver(std::string_view bytes);

// Makes a file durable, or waits until the reader of a pipe or a socket has taken every byte, as
// far as the system can tell. In the middle of a run, `patience` says how long the reader may
// pause.
//
// At the end of a run there is no `patience`. A parent may then wait for this process to end before
// it reads, and the two would wait for each other. So if that may be the case, and the reader takes
// nothing for three seconds, this process exits with success, and the call returns in a copy of it.
// That copy holds the output open, so whoever reads to the end still knows when all the work is
// done.
absl::StatusOr<Delivery> ConfirmDelivery(std::optional<std::chrono::milliseconds> patience);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_DELIVERY_H_
