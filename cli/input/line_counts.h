// Counts the lines that a command reads, for --stats and for the note about bad lines.

#ifndef WORMHASH_CLI_INPUT_LINE_COUNTS_H_
#define WORMHASH_CLI_INPUT_LINE_COUNTS_H_

#include <cstdint>
#include <optional>

#include "wormhash/cli/input/key_batch.h"

namespace wormhash::cli {

// Headers, comments and empty lines are not counted. A row of a table counts as one line.
class LineCounts {
 public:
  // Counts a batch that the command has finished with. The first bad line is reported at once,
  // because a stream may never end.
  void Add(KeyBatch& batch);

  // Prints the number of bad lines if there were any, and with `says_all` the other numbers too.
  void Report(bool says_all) const;

 private:
  uint64_t read_ = 0;
  std::optional<uint64_t> printed_;  // Not set if the command prints no lines.
  uint64_t bad_ = 0;
  uint64_t bad_and_printed_ = 0;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_LINE_COUNTS_H_
