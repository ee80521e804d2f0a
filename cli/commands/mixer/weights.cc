#include "wormhash/mixer_lab/weights.h"

#include <algorithm>
#include <string>

#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/commands/mixer/mixer_flag.h"
#include "wormhash/cli/output/long_run.h"
#include "wormhash/cli/output/report.h"

namespace wormhash::cli {
namespace {

class Weights final : public MixerCommand {
  void DeclareMore(Flags& flags) override {
    flags.Count("--log2-samples", "Log2 of the inputs for each difference", 10, 30, log2_samples_);
    flags.Count("--worst", "How many of the worst differences to list", 0, kAnyCount, worst_);
    flags.Count("--seed", "Chooses the inputs", 0, kAnyCount, seed_);
    DeclareThreads(flags, threads_);
    DeclareFormat(flags, format_);
  }

  absl::StatusOr<Exit> RunOn(const lab::Mixer& mixer) override {
    WORMHASH_ASSIGN_OR_RETURN(
        const lab::Weights result,
        lab::MeasureWeights(mixer, log2_samples_, seed_, LongRun("weights", threads_).control()));
    Report report{{{"mixer", mixer_name()},
                   {"log2_samples", log2_samples_},
                   {"differences", uint64_t{result.fits.size()}},
                   {"mean", result.mean},
                   {"deviation", result.deviation},
                   {"sum", result.mean + result.deviation},
                   {"ideal_sum", 1 + result.ideal_deviation}},
                  "worst",
                  {},
                  "A fit is chi-squared over its degrees of freedom, against Binomial(64, 1/2).\n"};
    for (size_t i = 0; i < std::min<uint64_t>(worst_, result.fits.size()); ++i) {
      report.rows.push_back(
          {{"difference", Hex(result.fits[i].difference)}, {"fit", result.fits[i].fit}});
    }
    return Done(Print(report, format_));
  }

  int log2_samples_ = 16;
  uint64_t worst_ = 10;
  uint64_t seed_ = 0;
  int threads_ = 1;
  std::string format_;
};

}  // namespace

CommandInfo MixerWeightsCommand() {
  return {"weights", "How binomial the number of flipped bits is, for simple differences",
          "Example:\n  wormhash mixer weights --mixer variant13", std::make_shared<Weights>()};
}

}  // namespace wormhash::cli
