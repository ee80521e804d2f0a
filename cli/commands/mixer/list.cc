#include <string>

#include "wormhash/cli/args/command.h"
#include "wormhash/cli/output/report.h"
#include "wormhash/mixer_lab/mixer.h"
#include "wormhash/mixer_lab/speed.h"

namespace wormhash::cli {
namespace {

class List final : public Command {
 public:
  void Declare(Flags& flags) override { DeclareFormat(flags, format_); }

  absl::StatusOr<Exit> Run() override {
    Report report{
        {}, "mixers", {}, "Nanoseconds a call on this machine, one at a time and in batches.\n"};
    for (const lab::MixerSpeed& mixer : lab::MeasureBuiltInMixers()) {
      report.rows.push_back({{"mixer", std::string(mixer.name)},
                             {"author", std::string(mixer.author)},
                             {"scalar_ns", mixer.scalar_ns},
                             {"vector_ns", mixer.vector_ns},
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
