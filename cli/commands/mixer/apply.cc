#include <string>
#include <vector>

#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/commands/mixer/mixer_flag.h"
#include "wormhash/cli/output/output.h"
#include "wormhash/cli/output/report.h"

namespace wormhash::cli {
namespace {

class Apply final : public MixerCommand {
 public:
  explicit Apply(uint64_t (lab::Mixer::*function)(uint64_t) const) : function_(function) {}

 private:
  void DeclareMore(Flags& flags) override {
    flags.List("VALUE", "64-bit numbers, decimal or after 0x", values_);
    DeclareFormat(flags, format_);
  }

  absl::StatusOr<Exit> RunOn(const lab::Mixer& mixer) override {
    if (values_.empty()) return absl::InvalidArgumentError("give at least one VALUE");
    Report report{{}, "results"};
    std::string bare;
    for (const std::string& text : values_) {
      WORMHASH_ASSIGN_OR_RETURN(const uint64_t value, ParseCount(text));
      const std::string output = Hex((mixer.*function_)(value));
      report.rows.push_back({{"input", Hex(value)}, {"output", output}});
      bare += output + "\n";
    }
    // The default format prints only the output values, so that another command can read them.
    return Done(format_ == "table" ? WriteOut(bare) : Print(report, format_));
  }

  uint64_t (lab::Mixer::*function_)(uint64_t) const;
  std::vector<std::string> values_;
  std::string format_;
};

}  // namespace

CommandInfo MixerApplyCommand() {
  return {"apply", "Mix the given values",
          "Example:\n  wormhash mixer apply --mixer moremur 1 0xff",
          std::make_shared<Apply>(&lab::Mixer::Mix)};
}

CommandInfo MixerInvertCommand() {
  return {"invert", "Find the values that mix to the given ones",
          "Example:\n  wormhash mixer invert --mixer moremur 0x3c02aa47758292bd",
          std::make_shared<Apply>(&lab::Mixer::Unmix)};
}

}  // namespace wormhash::cli
