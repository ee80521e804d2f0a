// Data goes to standard output, and messages to standard error.

#ifndef WORMHASH_CLI_OUTPUT_OUTPUT_H_
#define WORMHASH_CLI_OUTPUT_OUTPUT_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "wormhash/cli/args/flags.h"

namespace wormhash::cli {

// Writes `bytes` to standard output, unbuffered. Returns Cancelled if the reader has closed the
// pipe, which makes the command exit without a message.
absl::Status WriteOut(std::string_view bytes);

// Fails if standard output is a terminal. Call this before writing binary data.
absl::Status RefuseTerminal();

void Complain(const std::string& message);

// Declares the --force flag, which turns off confirmation prompts, warnings and Refuse() errors.
void DeclareForce(Flags& flags);
bool Forced();

void Warn(const std::string& message);

// Asks the user to confirm a step that destroys keys, and fails unless the answer is yes. Without a
// terminal it only prints `danger` as a warning, since a script may intend the step.
absl::Status Confirm(const std::string& danger);

// Returns an error with the message `why`, or OK if --force was given.
absl::Status Refuse(const std::string& why);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_OUTPUT_H_
