#include "wormhash/cli/input/delimiter_watch.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "wormhash/system/posix.h"

namespace wormhash::cli {
namespace {

// Returns whether the input becomes readable before `deadline`. A regular file always is readable.
bool HasMoreBefore(const std::string& path, std::chrono::steady_clock::time_point deadline) {
  struct stat info {};
  if ((path == "-" ? fstat(STDIN_FILENO, &info) : stat(path.c_str(), &info)) == 0 &&
      S_ISREG(info.st_mode))
    return true;
  const auto left =
      std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
  if (left.count() <= 0) return false;
  // This second descriptor is only polled, so it consumes none of the input.
  const posix::File stream(path == "-"
                               ? dup(STDIN_FILENO)
                               : open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
  pollfd ready{stream.fd(), POLLIN, 0};
  return poll(&ready, 1, static_cast<int>(left.count())) != 0;
}

}  // namespace

std::optional<std::string> DelimiterWatch::See(const KeyBatch& batch, bool ended) {
  if (is_settled_) return std::nullopt;
  for (const std::string_view line : batch.records()) {
    is_settled_ = line.find(delimiter_) != std::string_view::npos;
    if (is_settled_) return std::nullopt;
    if (!deadline_) deadline_ = std::chrono::steady_clock::now() + std::chrono::seconds(1);
    if (!likely_) likely_ = LikelyDelimiter(line);
  }
  if (!deadline_ || (!ended && HasMoreBefore(path_, *deadline_))) return std::nullopt;
  is_settled_ = true;
  return absl::StrCat("no line ", ended ? "" : "so far ", "has the delimiter '",
                      absl::Utf8SafeCEscape(delimiter_), "', so --field 1 is the whole line",
                      likely_ ? AdviceToSplitAt(*likely_)
                              : "; give --delimiter what sets the fields apart, as in --delimiter "
                                "' ', or leave out --field");
}

}  // namespace wormhash::cli
