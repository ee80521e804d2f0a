// Data goes to standard output, and messages to standard error.

#ifndef WORMHASH_CLI_OUTPUT_OUTPUT_H_
#define WORMHASH_CLI_OUTPUT_OUTPUT_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "wormhash/cli/args/flags.h"

namespace wormhash::cli {

// Unbuffered. Gives Cancelled if the reader has gone, which ends a command quietly.
absl::Status WriteOut(std::string_view bytes);

// For a command that is about to write raw bytes.
absl::Status RefuseTerminal();

void Complain(const std::string& message);

// --force: go ahead without a question, a warning or a refusal.
void DeclareForce(Flags& flags);
bool Forced();

void Warn(const std::string& message);

// For a step that destroys keys, and that a script may yet mean to take. Asks on
// a terminal, and fails unless the answer is yes. Anywhere else, only warns.
absl::Status Confirm(const std::string& danger);

// An error that --force turns into success.
absl::Status Refuse(const std::string& why);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_OUTPUT_H_
