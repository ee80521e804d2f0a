#include <string>

#include "cli/command.h"
#include "cli/report.h"
#include "mixer_lab/mixer.h"
#include "mixer_lab/speed.h"
#include "wormhash/internal/mixer_table.h"

namespace wormhash::cli {
namespace {

class List final : public Command {
 public:
  void Declare(Flags& flags) override { DeclareFormat(flags, format_); }

  absl::StatusOr<Exit> Run() override {
    Report report{
        {}, "mixers", {}, "Nanoseconds a call on this machine, one at a time and in batches.\n"};
    const std::vector<lab::MixerSpeed> speeds = lab::MeasureBuiltInMixers();
    for (size_t row = 0; row < speeds.size(); ++row) {
      const internal::MixerDefinition& mixer = internal::kMixers[row];
      report.rows.push_back({{"mixer", std::string(mixer.name)},
                             {"author", std::string(mixer.author)},
                             {"scalar_ns", speeds[row].scalar_ns},
                             {"vector_ns", speeds[row].vector_ns},
                             {"steps", lab::Mixer::Parse(mixer.name)->Notation()}});
    }
    return Done(Print(report, format_));
  }

 private:
  std::string format_;
};

}  // namespace

CommandInfo MixerListCommand() {
  return {"list", "The built-in mixers, with their speed here", "Example:\n  wormhash mixer list",
          std::make_shared<List>()};
}

}  // namespace wormhash::cli
