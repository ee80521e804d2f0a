// Standard output, for a command that must know that its lines got there.

#ifndef WORMHASH_CLI_OUTPUT_DELIVERY_H_
#define WORMHASH_CLI_OUTPUT_DELIVERY_H_

#include <chrono>
#include <string_view>

#include "absl/status/status.h"

namespace wormhash::cli {

// As WriteOut(). After an interrupt it goes on only while the reader does, and
// else gives Aborted.
absl::Status Deliver(std::string_view bytes);

// Makes a file durable, or waits until the reader of a pipe or a socket has taken every byte.
// Returns Cancelled if the reader goes away first, and Aborted if it is stuck after an interrupt.
//
// A parent may wait for this process to end before it reads, and the two would then wait for each
// other. So if the reader takes nothing for three seconds, this process exits with success, and the
// call returns in a copy of it. That copy holds the output open, so whoever reads to the end still
// knows when all the work is done.
absl::Status ConfirmDelivery();

// Works as ConfirmDelivery() in the middle of a run. Instead of leaving a copy to wait, it returns
// DeadlineExceeded once the reader has taken nothing for `patience`.
absl::Status ConfirmDeliverySoFar(std::chrono::milliseconds patience);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_DELIVERY_H_
