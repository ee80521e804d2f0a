// Drops runs of NUL bytes from the starts of lines. A log starts with such a run once logrotate's
// copytruncate has emptied it, if its writer goes on at the old offset. A crash leaves them too.

#ifndef WORMHASH_CLI_INPUT_NUL_RUNS_H_
#define WORMHASH_CLI_INPUT_NUL_RUNS_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace wormhash::cli {

inline constexpr char kCauseOfNuls[] = "as logrotate's copytruncate or a crash leaves in a log";

// No text in UTF-16 or UTF-32 has this many NULs in a row.
inline constexpr std::string_view kLongNulRun("\0\0\0\0\0\0\0\0", 8);

// Works on one input, a read at a time. The NULs of UTF-16 and UTF-32 that were not decoded are
// kept, so that the warning about the encoding is the only one.
class NulRunDropper {
 public:
  explicit NulRunDropper(bool lf_only) : lf_only_(lf_only) {}

  // Drops the runs in the part of `text` that starts at `from`, which has just been read. Returns
  // the place in `text` where the first of them was. A few bytes at the end may be held back for
  // the next call, unless the input has `ended`; they never end a line that has a key.
  std::optional<size_t> Drop(std::string& text, size_t from, bool ended);

 private:
  bool EndsLine(char c) const { return c == '\n' || (c == '\r' && !lf_only_); }

  const bool lf_only_;
  std::string held_;
  bool at_line_start_ = true;  // No byte of the current line has been passed on.
  bool within_run_ = false;    // The last read ended in a run that was dropped.
  bool has_kept_nul_ = false;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_NUL_RUNS_H_
