// The one place that turns input files into keys.

#ifndef WORMHASH_CLI_INPUT_KEY_READER_H_
#define WORMHASH_CLI_INPUT_KEY_READER_H_

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "cli/args/flags.h"

namespace wormhash::cli {

inline constexpr size_t kMaxKeyBytes = 16 << 20;

struct KeyInput {
  // The INPUT arguments, -z and --encoding.
  void Declare(Flags& flags);
  void DeclareEncoding(Flags& flags);
  std::vector<std::string> Paths() const;
  // For a command that prints lines, and would go on to read them.
  absl::Status RefuseOwnOutput() const;

  std::vector<std::string> paths;  // None means standard input.
  bool nul_separated = false;
  std::string encoding;
};

struct KeyBatch {
  std::vector<std::string_view> keys;
  std::vector<uint64_t> line_numbers;
};

// Hands over the keys in order, as soon as they have arrived. A batch is valid
// only during the call. Errors, those of `use` apart, name the input.
//
// A key is a line of text as UTF-8, without its LF, CRLF or CR, and without a
// byte-order mark; empty lines are skipped. NUL-separated keys stay as they are.
absl::Status ReadKeys(
    const KeyInput& input,
    const std::function<absl::Status(const std::string& name, const KeyBatch&)>& use);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_KEY_READER_H_
