#include "wormhash/mixer_lab/search.h"

#include <optional>
#include <string>

#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/commands/mixer/mixer_flag.h"
#include "wormhash/cli/output/long_run.h"
#include "wormhash/cli/output/report.h"

namespace wormhash::cli {
namespace {

class Search final : public MixerCommand {
  void DeclareMore(Flags& flags) override {
    flags.Count("--order", "The order of avalanche to score on", 1, 4, options_.order);
    flags.Count("--log2-samples", "Log2 of the inputs of the full test", 7, 40,
                options_.log2_samples);
    flags.Count("--seconds", "The time budget", 1, kAnyCount, seconds_);
    flags.Count("--candidates", "Stop after this many, for a run that can be repeated", 0,
                kAnyCount, candidates_);
    flags.Count("--seed", "Fixes the sequence of candidates", 0, kAnyCount, options_.seed);
    DeclareThreads(flags, threads_);
    DeclareFormat(flags, format_);
  }

  absl::StatusOr<Exit> RunOn(const lab::Mixer& mixer) override {
    options_.seconds = static_cast<double>(seconds_);
    options_.max_candidates = candidates_.value_or(kAnyCount);
    WORMHASH_ASSIGN_OR_RETURN(
        const lab::SearchResult result,
        lab::SearchMixers(mixer, options_, LongRun("searching", threads_).control()));
    Report report{{{"start", mixer.Notation()},
                   {"best", result.best.Notation()},
                   {"order", options_.order},
                   {"log2_samples", options_.log2_samples},
                   {"candidates", result.candidates},
                   {"full_tests", result.full_tests},
                   {"improvements", result.improvements},
                   {"searched_statistic", result.searched_statistic},
                   {"start_statistic", result.start_statistic},
                   {"statistic", result.statistic}}};
    report.footer = "The last two are on inputs that the search did not see.\n";
    WORMHASH_RETURN_IF_ERROR(Print(report, format_));
    return Interrupted() ? Exit::kInterrupted : Exit::kDone;
  }

  lab::SearchOptions options_;
  uint64_t seconds_ = 60;
  std::optional<uint64_t> candidates_;
  int threads_ = 1;
  std::string format_;
};

}  // namespace

CommandInfo MixerSearchCommand() {
  return {"search", "Look for better constants in a mixer of the same shape",
          "Example:\n  wormhash mixer search --mixer murmur3 --seconds 300",
          std::make_shared<Search>()};
}

}  // namespace wormhash::cli
