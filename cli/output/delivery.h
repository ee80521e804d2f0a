// Standard output, for a command that must know that its lines got there.

#ifndef WORMHASH_CLI_OUTPUT_DELIVERY_H_
#define WORMHASH_CLI_OUTPUT_DELIVERY_H_

#include <string_view>

#include "absl/status/status.h"

namespace wormhash::cli {

// As WriteOut(). After an interrupt it goes on only while the reader does, and
// else gives Aborted.
absl::Status Deliver(std::string_view bytes);

// Gives Cancelled if a pipe's reader has left bytes unread. Makes a file durable.
absl::Status ConfirmDelivery();

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_DELIVERY_H_
