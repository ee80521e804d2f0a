// The one place that turns input files into keys.

#ifndef WORMHASH_CLI_INPUT_KEY_READER_H_
#define WORMHASH_CLI_INPUT_KEY_READER_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "wormhash/cli/args/flags.h"
#include "wormhash/cli/input/splitter.h"

namespace wormhash::cli {

struct KeyInput {
  // The INPUT arguments, and the flags that say where in them the keys are.
  void Declare(Flags& flags);
  void DeclareEncoding(Flags& flags);
  std::vector<std::string> Paths() const;
  // For a command that prints lines, and would go on to read them.
  absl::Status RefuseOwnOutput() const;

  std::vector<std::string> paths;  // None means standard input.
  bool nul_separated = false;
  std::string encoding;
  std::optional<uint64_t> field;
  std::optional<std::string> delimiter;
  std::optional<std::string> column;

  std::optional<uint64_t> skip;
  bool no_quotes = false;
  bool lf_only = false;
  bool blank_is_no_key = false;  // As if white space alone were empty.
  bool mentions_trim = false;    // For a new filter, which could still record it.
};

// Hands over the records in order, as soon as they have arrived. A batch is valid
// only during the call. Errors, those of `use` apart, name the input.
absl::Status ReadKeys(const KeyInput& input,
                      const std::function<absl::Status(const KeyBatch&)>& use);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_KEY_READER_H_
