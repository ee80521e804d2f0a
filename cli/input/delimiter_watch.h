// Warns when `--field 1` selects the whole of every line because no line has the delimiter. Higher
// field numbers need no such check, since a line that lacks the field is an error.

#ifndef WORMHASH_CLI_INPUT_DELIMITER_WATCH_H_
#define WORMHASH_CLI_INPUT_DELIMITER_WATCH_H_

#include <chrono>
#include <optional>
#include <string>
#include <utility>

#include "wormhash/cli/input/splitter.h"

namespace wormhash::cli {

// For a regular file, warns only after reading the whole file. A stream may never end, so the
// warning comes if no delimiter has appeared within one second of the stream's first line.
class DelimiterWatch {
 public:
  // `path` is the input's path, or "-" for standard input.
  DelimiterWatch(std::string path, std::string delimiter)
      : path_(std::move(path)), delimiter_(std::move(delimiter)) {}

  // Call this for each batch of the input. Returns a warning at most once. If a stream has no input
  // ready, this may block until some arrives or the one-second deadline passes.
  std::optional<std::string> See(const KeyBatch& batch, bool ended);

 private:
  const std::string path_;
  const std::string delimiter_;
  std::optional<std::chrono::steady_clock::time_point> deadline_;  // Set by the first line.
  std::optional<char> likely_;
  bool is_settled_ = false;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_DELIMITER_WATCH_H_
