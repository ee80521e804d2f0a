#include "wormhash/mixer_lab/practrand.h"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <string_view>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/mixer_lab/child.h"

namespace wormhash::lab {
namespace {

constexpr size_t kLongestLine = 4096;

// Parses log2 of the length: 10 for "length= 1 kilobyte (2^10 bytes), time= 0.2 seconds".
std::optional<int> Log2Length(absl::string_view line) {
  const size_t start = line.find("(2^");
  const size_t end = line.find(" bytes)");
  int log2_bytes = 0;
  if (end == absl::string_view::npos || start > end ||
      !absl::SimpleAtoi(line.substr(start + 3, end - start - 3), &log2_bytes))
    return std::nullopt;
  return log2_bytes;
}

// Writes a stream of mixed words to a non-blocking pipe.
class Feeder {
 public:
  Feeder(const Mixer& mixer, const Stream& stream) : mixer_(mixer), stream_(stream) {}

  // Writes as many bytes as the pipe accepts. Returns false once the reader has closed the pipe.
  bool Feed(int fd) {
    if (unsent_.empty()) {
      FillStream(mixer_, stream_, next_, absl::MakeSpan(words_));
      next_ += words_.size();
      unsent_ = {reinterpret_cast<const char*>(words_.data()), 8 * words_.size()};
    }
    const ssize_t written = write(fd, unsent_.data(), unsent_.size());
    if (written < 0) return errno == EAGAIN || errno == EINTR;
    unsent_.remove_prefix(static_cast<size_t>(written));
    return true;
  }

 private:
  const Mixer& mixer_;
  const Stream& stream_;
  std::vector<uint64_t> words_ = std::vector<uint64_t>(8192);
  std::string_view unsent_;
  uint64_t next_ = 0;
};

absl::StatusOr<Score> Follow(Child& child, Feeder& feeder, PractRandReport report,
                             const support::Control& control) {
  std::optional<Score> pass;
  std::string text;
  while (!control.stopped()) {
    pollfd ends[] = {{child.output.fd(), POLLIN, 0}, {child.input.fd(), POLLOUT, 0}};
    if (poll(ends, 2, 100) <= 0) continue;
    if (ends[1].revents != 0 && !feeder.Feed(child.input.fd())) child.input = posix::File();
    if (ends[0].revents == 0) continue;

    char buffer[kLongestLine];
    const ssize_t got = read(child.output.fd(), buffer, sizeof(buffer));
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) return posix::SystemError("cannot be read");
    text.append(buffer, static_cast<size_t>(got));
    if (got == 0 || text.size() > 2 * kLongestLine) text += '\n';
    for (size_t end = 0; (end = text.find('\n')) != std::string::npos; text.erase(0, end + 1)) {
      WORMHASH_ASSIGN_OR_RETURN(const std::optional<Score> score,
                                report.ReadLine(text.substr(0, end)));
      if (score && score->failed) return *score;
      if (score) pass = score;
    }
    if (got > 0) continue;
    WORMHASH_RETURN_IF_ERROR(child.Wait());
    if (pass) return *pass;
    return absl::UnknownError("ended without a result at the byte limit");
  }
  return absl::AbortedError("interrupted");
}

}  // namespace

absl::StatusOr<std::optional<Score>> PractRandReport::ReadLine(const std::string& line) {
  const absl::string_view text = absl::StripAsciiWhitespace(line);
  const std::optional<Score> unknown_yet;
  // From PractRand 0.96 on, the first line starts with the program's file name, which may vary.
  if (text.empty() || absl::StrContains(text, " using PractRand version ")) return unknown_yet;
  for (const char* heading : {"RNG = ", "test set = ", "rng=", "Test Name"}) {
    if (absl::StartsWith(text, heading)) return unknown_yet;
  }
  if (const auto log2_bytes = Log2Length(text); log2_bytes && absl::StartsWith(text, "length=")) {
    log2_bytes_ = *log2_bytes;
    return unknown_yet;
  }
  if (log2_bytes_ >= 0) {
    if (absl::StrContains(text, "R=") || absl::StrContains(text, "R>") ||
        absl::StrContains(text, "R<")) {
      if (absl::StrContains(text, "FAIL")) return Score{true, log2_bytes_};
      for (const char* short_of_failure :
           {"SUSPICIOUS", "suspicious", "unusual", "normalish", "normal"}) {
        if (absl::EndsWith(text, short_of_failure)) return unknown_yet;
      }
    }
    if (absl::StartsWith(text, "no anomalies in ") ||
        (absl::StartsWith(text, "...and ") && absl::EndsWith(text, "without anomalies"))) {
      return log2_bytes_ >= log2_limit_ ? Score{false, log2_limit_} : unknown_yet;
    }
  }
  return absl::UnknownError(absl::StrCat("printed something unknown: '", text.substr(0, 200), "'"));
}

absl::StatusOr<Score> RunPractRand(const std::string& program, const Mixer& mixer,
                                   const Stream& stream, int log2_limit,
                                   const support::Control& control) {
  constexpr const char* kUnits[] = {"KB", "MB", "GB", "TB", "PB"};
  const std::string limit = absl::StrCat(1 << (log2_limit % 10), kUnits[log2_limit / 10 - 1]);
  Child child;
  if (absl::Status started =
          child.Start({program, "stdin64", "-tf", "2", "-tlmin", "1KB", "-tlmax", limit});
      !started.ok()) {
    if (absl::IsResourceExhausted(started)) return started;
    return absl::Status(
        started.code(),
        absl::StrCat(
            started.message(),
            "; build PractRand 0.94, and put its RNG_test on PATH or name it with --practrand"));
  }
  Feeder feeder(mixer, stream);
  absl::StatusOr<Score> score = Follow(child, feeder, PractRandReport(log2_limit), control);
  // Ctrl-C also kills RNG_test, which must be reported as an interrupt rather than a crash.
  if (!score.ok() && control.stopped()) return absl::AbortedError("interrupted");
  WORMHASH_RETURN_IF_ERROR(base::About(program, score.status()));
  return score;
}

}  // namespace wormhash::lab
