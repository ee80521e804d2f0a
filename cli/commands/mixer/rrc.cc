#include "wormhash/mixer_lab/rrc.h"

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/commands/mixer/mixer_flag.h"
#include "wormhash/cli/output/long_run.h"
#include "wormhash/cli/output/report.h"

namespace wormhash::cli {
namespace {

using Scores = std::vector<std::optional<lab::Score>>;

// Formats the scores as grids. Each grid shows the 64 rotations of one stream, in four rows of 16.
std::string Grid(const std::vector<lab::Stream>& streams, const Scores& scores) {
  std::string text;
  for (size_t i = 0; i < streams.size(); ++i) {
    if (i % 64 == 0) {
      absl::StrAppend(&text, streams[i].reverse ? "reversed" : "forward",
                      streams[i].complement ? ", complemented" : "", "\n    ");
      for (int column = 0; column < 16; ++column) absl::StrAppendFormat(&text, "%+4d", column);
      text += '\n';
    }
    if (i % 16 == 0) absl::StrAppendFormat(&text, "%3d:", streams[i].rotation);
    absl::StrAppendFormat(
        &text, "%4s",
        scores[i] ? absl::StrCat(scores[i]->failed ? "" : ">", scores[i]->log2_bytes) : ".");
    text += i % 64 == 63 ? "\n\n" : i % 16 == 15 ? "\n" : "";
  }
  return text +
         "Log2 of the bytes read at the first failure, by rotation; > passed to the limit.\n";
}

class Rrc final : public MixerCommand {
  void DeclareMore(Flags& flags) override {
    flags.Switch("--no-complement", "Only the 128 streams without complements", no_complement_);
    flags.List("--gamma", "Instead of those streams, counters with these steps", gammas_);
    flags.Count("--log2-limit", "Log2 of the bytes after which a stream passes", 10, 50,
                options_.log2_limit);
    flags.Text("--practrand", "PractRand's test program: a path, or a name on PATH",
               options_.program);
    flags.Text("--state", "A file that keeps the scores; give it again to resume",
               options_.journal);
    DeclareThreads(flags, threads_);
    DeclareFormat(flags, format_);
  }

  absl::StatusOr<Exit> RunOn(const lab::Mixer& mixer) override {
    std::vector<lab::Stream> streams;
    for (const std::string& gamma : gammas_) {
      WORMHASH_ASSIGN_OR_RETURN(streams.emplace_back().gamma, ParseCount(gamma));
    }
    if (streams.empty()) streams = lab::RrcStreams(!no_complement_);
    WORMHASH_ASSIGN_OR_RETURN(
        const Scores scores,
        lab::RunStreams(mixer, streams, options_, LongRun("streams", threads_).control()));
    WORMHASH_RETURN_IF_ERROR(Print(MakeReport(streams, scores), format_));
    if (!Interrupted()) return Exit::kDone;
    return absl::AbortedError(options_.journal.empty()
                                  ? "interrupted; with --state FILE, a run can be resumed"
                                  : "interrupted; the same command resumes");
  }

  Report MakeReport(const std::vector<lab::Stream>& streams, const Scores& scores) const {
    Report report{{}, "results"};
    uint64_t failures = 0;
    for (size_t i = 0; i < streams.size(); ++i) {
      if (!scores[i]) continue;
      failures += scores[i]->failed ? 1U : 0U;
      report.rows.push_back({{"gamma", Hex(streams[i].gamma)},
                             {"complement", streams[i].complement, false},
                             {"reverse", streams[i].reverse, false},
                             {"rotation", streams[i].rotation, false},
                             {"failed", scores[i]->failed},
                             {"log2_bytes", scores[i]->log2_bytes}});
    }
    report.fields = {{"mixer", mixer_name()},
                     {"log2_limit", options_.log2_limit},
                     {"streams", uint64_t{streams.size()}},
                     {"finished", uint64_t{report.rows.size()}},
                     {"failures", failures}};
    if (gammas_.empty() && format_ == "table") {
      report.rows.clear();
      report.footer = Grid(streams, scores);
    }
    return report;
  }

  bool no_complement_ = false;
  std::vector<std::string> gammas_;
  lab::RrcOptions options_;
  int threads_ = 1;
  std::string format_;
};

}  // namespace

CommandInfo MixerRrcCommand() {
  return {"rrc", "Run rotated, reversed and complemented counters through PractRand",
          "Examples:\n"
          "  wormhash mixer rrc --mixer murmur3 --state murmur3.rrc\n"
          "  wormhash mixer rrc --gamma 1,3,0x5555555555555555 --log2-limit 24",
          std::make_shared<Rrc>()};
}

}  // namespace wormhash::cli
