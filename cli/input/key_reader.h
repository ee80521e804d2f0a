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
  // Declares the INPUT arguments, and the flags that say how to find the keys in those files.
  void Declare(Flags& flags,
               const char* input_help =
                   "Files of keys, one a line, compressed or not; - or none for standard input");
  // Returns whether any of those flags was given.
  bool HasFlags() const {
    return nul_separated || !encoding.empty() || field || delimiter || column || skip ||
           no_quotes || lf_only;
  }
  void DeclareEncoding(Flags& flags);
  std::vector<std::string> Paths() const;
  // Fails if an input is also standard output, since the command would read back its own output.
  absl::Status RefuseOwnOutput() const;

  std::vector<std::string> paths;  // If empty, standard input is read.
  bool nul_separated = false;
  std::string encoding;
  std::optional<uint64_t> field;
  std::optional<std::string> delimiter;
  std::optional<std::string> column;

  std::optional<uint64_t> skip;
  bool no_quotes = false;
  bool lf_only = false;
  bool blank_is_no_key = false;  // Treats a key of only white space as an empty key.
  bool mentions_trim = false;    // Whether to suggest --trim if a key has white space around it.
};

// Reads the inputs and calls `use` with each batch of records, in order, as soon as it arrives. A
// batch is valid only during that call. An error from `use` is returned unchanged, and any other
// error about an input is prefixed with the input's name.
absl::Status ReadKeys(const KeyInput& input,
                      const std::function<absl::Status(const KeyBatch&)>& use);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_KEY_READER_H_
