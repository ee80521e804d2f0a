#include "wormhash/mixer_lab/rrc.h"

#include <fcntl.h>
#include <unistd.h>

#include <map>
#include <mutex>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "wormhash/base/fill.h"
#include "wormhash/base/status.h"
#include "wormhash/system/posix.h"

namespace wormhash::lab {
namespace {

// The file of saved scores. Its first line names the mixer, and each further line has the form
// "stream <tab> pass|fail <tab> log2 of the bytes".
class Journal {
 public:
  absl::Status Open(const std::string& path, const Mixer& mixer) {
    file_ = posix::File(open(path.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
    if (file_.fd() < 0) return posix::SystemError("cannot open");
    WORMHASH_ASSIGN_OR_RETURN(const uint64_t size, file_.Size());
    const std::string heading = "wormhash mixer rrc: " + mixer.Notation();
    if (size == 0) return posix::WriteAll(file_.fd(), heading + "\n");

    std::string text(size, '\0');
    const auto read = [&](absl::Span<char> rest) { return posix::ReadSome(file_.fd(), rest); };
    WORMHASH_RETURN_IF_ERROR(base::FillFrom(read, absl::MakeSpan(text)).status());
    const std::vector<std::string> lines = absl::StrSplit(text, '\n');
    if (lines.size() < 2 || lines[0] != heading)
      return absl::FailedPreconditionError("is not the state of a run with this mixer");
    for (size_t i = 1; i + 1 < lines.size(); ++i) {
      const std::vector<std::string> fields = absl::StrSplit(lines[i], '\t');
      int log2_bytes = 0;
      if (fields.size() != 3 || (fields[1] != "pass" && fields[1] != "fail") ||
          !absl::SimpleAtoi(fields[2], &log2_bytes)) {
        return absl::DataLossError(absl::StrCat("line ", i + 1, " is damaged"));
      }
      scores_[fields[0]] = {fields[1] == "fail", log2_bytes};
    }
    // Drops a last line that was cut short.
    if (ftruncate(file_.fd(), static_cast<off_t>(size - lines.back().size())) != 0)
      return posix::SystemError("cannot write");
    return absl::OkStatus();
  }

  // Returns the score that `stream` would get in a test of 2^`log2_limit` bytes. The score is
  // deduced from a saved test, possibly of another length. Returns nullopt if it cannot be deduced.
  std::optional<Score> Find(const Stream& stream, int log2_limit) const {
    const auto found = scores_.find(Key(stream));
    if (found == scores_.end()) return std::nullopt;
    const Score& score = found->second;
    if (score.failed && score.log2_bytes <= log2_limit) return score;
    if (score.log2_bytes >= log2_limit) return Score{false, log2_limit};
    return std::nullopt;
  }

  absl::Status Append(const Stream& stream, Score score) const {
    if (file_.fd() < 0) return absl::OkStatus();
    return posix::WriteAll(
        file_.fd(),
        absl::StrCat(Key(stream), score.failed ? "\tfail\t" : "\tpass\t", score.log2_bytes, "\n"));
  }

 private:
  static std::string Key(const Stream& s) {
    return absl::StrFormat("gamma=%x rotation=%d reverse=%d complement=%d", s.gamma, s.rotation,
                           s.reverse, s.complement);
  }

  posix::File file_;
  std::map<std::string, Score> scores_;
};

}  // namespace

std::vector<Stream> RrcStreams(bool complements) {
  std::vector<Stream> streams(complements ? 256 : 128);
  for (size_t i = 0; i < streams.size(); ++i)
    streams[i] = {1, static_cast<int>(i % 64), (i & 64) != 0, (i & 128) != 0};
  return streams;
}

absl::StatusOr<std::vector<std::optional<Score>>> RunStreams(const Mixer& mixer,
                                                             const std::vector<Stream>& streams,
                                                             const RrcOptions& options,
                                                             const support::Control& control) {
  Journal journal;
  WORMHASH_RETURN_IF_ERROR(
      options.journal.empty() ? absl::OkStatus()
                              : base::About(options.journal, journal.Open(options.journal, mixer)));
  std::vector<std::optional<Score>> scores;
  scores.reserve(streams.size());
  for (const Stream& stream : streams) scores.push_back(journal.Find(stream, options.log2_limit));

  std::mutex mutex;
  absl::Status first_error;
  absl::Status journal_error;  // Kept apart from `first_error`, so that it causes no retry.
  const auto score_one = [&](size_t /*thread*/, uint64_t i) {
    std::unique_lock lock(mutex);
    if (scores[i] || !first_error.ok() || !journal_error.ok()) return;
    lock.unlock();
    const absl::StatusOr<Score> score =
        RunPractRand(options.program, mixer, streams[i], options.log2_limit, control);
    lock.lock();
    if (score.ok()) {
      journal_error.Update(base::About(options.journal, journal.Append(streams[i], *score)));
      scores[i] = *score;
    } else if (!absl::IsAborted(score.status())) {
      first_error.Update(score.status());
    }
  };
  // If memory runs out, this is retried on fewer threads. Streams already scored are not rerun.
  WORMHASH_RETURN_IF_ERROR(support::OnThreadsThatFit(control, [&](const support::Control& fitting) {
    first_error = absl::OkStatus();
    support::ParallelFor(fitting, streams.size(), score_one);
    return first_error;
  }));
  WORMHASH_RETURN_IF_ERROR(journal_error);
  return scores;
}

}  // namespace wormhash::lab
