// Notices when `--field 1` is the whole of each line, because no line has the delimiter. Any later
// field needs no watch, since a line that lacks it is an error.

#ifndef WORMHASH_CLI_INPUT_DELIMITER_WATCH_H_
#define WORMHASH_CLI_INPUT_DELIMITER_WATCH_H_

#include <chrono>
#include <optional>
#include <string>
#include <utility>

#include "wormhash/cli/input/splitter.h"

namespace wormhash::cli {

// A file is judged at its end. A stream may have no end, so it is judged a second after its first
// line at the latest.
class DelimiterWatch {
 public:
  // `path` is the input's, or "-" for standard input.
  DelimiterWatch(std::string path, std::string delimiter)
      : path_(std::move(path)), delimiter_(std::move(delimiter)) {}

  // Takes each batch of the input, and returns a warning at most once. It may wait for the rest of
  // that second, but only while no more input has come.
  std::optional<std::string> See(const KeyBatch& batch, bool ended);

 private:
  const std::string path_;
  const std::string delimiter_;
  std::optional<std::chrono::steady_clock::time_point> deadline_;  // Set at the first line.
  std::optional<char> likely_;
  bool is_settled_ = false;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_DELIMITER_WATCH_H_
