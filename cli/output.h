// Data goes to standard output, and messages to standard error.

#ifndef WORMHASH_CLI_OUTPUT_H_
#define WORMHASH_CLI_OUTPUT_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace wormhash::cli {

// Unbuffered. Gives Cancelled if the reader has gone, which ends a command quietly.
absl::Status WriteOut(std::string_view bytes);

// For a command that is about to write raw bytes.
absl::Status RefuseTerminal();

void Complain(const std::string& message);
void Warn(const std::string& message);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_H_
