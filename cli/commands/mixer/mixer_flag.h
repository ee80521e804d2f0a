// The base class of the `wormhash mixer` subcommands that take the --mixer flag.

#ifndef WORMHASH_CLI_COMMANDS_MIXER_MIXER_FLAG_H_
#define WORMHASH_CLI_COMMANDS_MIXER_MIXER_FLAG_H_

#include <string>

#include "absl/status/statusor.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/mixer_lab/mixer.h"

namespace wormhash::cli {

class MixerCommand : public Command {
 public:
  void Declare(Flags& flags) final {
    flags.Text("--mixer",
               "A name from `mixer list`, or steps such as 'xs:33 mul:ff51afd7ed558ccd xr:25,47'",
               mixer_);
    DeclareMore(flags);
  }

  absl::StatusOr<Exit> Run() final {
    const absl::StatusOr<lab::Mixer> mixer = lab::Mixer::Parse(mixer_);
    if (!mixer.ok()) return mixer.status();
    return RunOn(*mixer);
  }

 protected:
  virtual void DeclareMore(Flags& flags) = 0;
  virtual absl::StatusOr<Exit> RunOn(const lab::Mixer& mixer) = 0;

  const std::string& mixer_name() const { return mixer_; }

 private:
  std::string mixer_ = "moremur";
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_COMMANDS_MIXER_MIXER_FLAG_H_
