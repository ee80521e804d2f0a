#include "wormhash/mixer_lab/avalanche.h"

#include <chrono>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/commands/mixer/mixer_flag.h"
#include "wormhash/cli/output/long_run.h"
#include "wormhash/cli/output/report.h"

namespace wormhash::cli {
namespace {

// The default log2 of the sample count for orders 1 to 4, chosen so that a run takes a few seconds.
constexpr uint64_t kDefaultLog2Samples[] = {28, 23, 19, 15};

class Avalanche final : public MixerCommand {
  void DeclareMore(Flags& flags) override {
    flags.Count("--order", "Input bits to flip; by default 1, then 2", 1, 4, order_);
    flags.Count("--log2-samples", "Log2 of the inputs; by default 28, 23, 19 or 15, by order", 0,
                40, log2_samples_);
    flags.Count("--bins", "Bins for the masks; by default 64, 288, 217 or 217", 1, kAnyCount,
                bins_);
    flags.Count("--increment", "The inputs are its multiples", 1, kAnyCount, options_.increment);
    flags.Switch("--complement", "Flip all the other bits instead", options_.complement);
    DeclareThreads(flags, threads_);
    DeclareFormat(flags, format_);
  }

  absl::StatusOr<Exit> RunOn(const lab::Mixer& mixer) override {
    Report report{{},
                  "results",
                  {},
                  "A statistic of 1 is ideal; a random function stays within about three times the "
                  "noise of it.\n"};
    for (const uint64_t order :
         order_ ? std::vector<uint64_t>{*order_} : std::vector<uint64_t>{1, 2}) {
      WORMHASH_ASSIGN_OR_RETURN(report.rows.emplace_back(), Measure(mixer, order));
    }
    // Copies the last row, which has the highest --order, into the report's top-level fields.
    report.fields = {{"mixer", mixer_name()}};
    for (const Field& field : report.rows.back()) {
      if (field.in_table) report.fields.push_back({field.name, field.value, false});
    }
    return Done(Print(report, format_));
  }

  absl::StatusOr<Record> Measure(const lab::Mixer& mixer, uint64_t order) {
    options_.order = static_cast<int>(order);
    options_.log2_samples =
        static_cast<int>(log2_samples_.value_or(kDefaultLog2Samples[order - 1]));
    options_.bins = bins_.value_or(0);
    const auto start = std::chrono::steady_clock::now();
    WORMHASH_ASSIGN_OR_RETURN(
        const lab::Avalanche result,
        lab::MeasureAvalanche(mixer, options_,
                              LongRun("order " + std::to_string(order), threads_).control()));
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    Record record = {
        {"order", options_.order},
        {"log2_samples", options_.log2_samples},
        {"bins", result.bins},
        {"statistic", result.statistic},
        {"noise", std::sqrt(2 / static_cast<double>(result.z_scores.size()))},
        {"seconds", seconds.count()},
        {"calls_per_second", Rate{static_cast<double>(result.mixer_calls) / seconds.count()}}};
    if (format_ == "json") record.push_back({"z_scores", result.z_scores, false});
    return record;
  }

  std::optional<uint64_t> order_;
  std::optional<uint64_t> log2_samples_;
  std::optional<uint64_t> bins_;
  lab::AvalancheOptions options_;
  int threads_ = 1;
  std::string format_;
};

}  // namespace

CommandInfo MixerAvalancheCommand() {
  return {"avalanche", "How evenly flipped input bits flip the output",
          "Examples:\n"
          "  wormhash mixer avalanche --mixer murmur3\n"
          "  wormhash mixer avalanche --mixer rrmxmx --order 2 --log2-samples 25 --bins 288",
          std::make_shared<Avalanche>()};
}

}  // namespace wormhash::cli
