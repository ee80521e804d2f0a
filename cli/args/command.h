// The interface of a `wormhash` subcommand. To add one, write a file in commands/ with a function
// that returns its CommandInfo. Declare that function below, and list it in main.cc.

#ifndef WORMHASH_CLI_ARGS_COMMAND_H_
#define WORMHASH_CLI_ARGS_COMMAND_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "wormhash/cli/args/flags.h"

namespace wormhash::cli {

enum class Exit { kDone = 0, kNegative = 1, kError = 2, kInterrupted = 130 };

inline absl::StatusOr<Exit> Done(const absl::Status& status) {
  if (!status.ok()) return status;
  return Exit::kDone;
}

class Command {
 public:
  virtual ~Command() = default;

  virtual void Declare(Flags& flags) = 0;
  virtual absl::StatusOr<Exit> Run() = 0;
};

struct CommandInfo {
  std::string name;
  std::string summary;
  std::string details;               // The text at the end of --help, with the examples.
  std::shared_ptr<Command> command;  // Null for a group, which only has subcommands.
  std::vector<CommandInfo (*)()> subcommands = {};
};

// Parses the arguments, runs the command that they name and reports any error.
Exit RunProgram(const CommandInfo& program, int argc, char** argv);

// The body of main(). Sets up the process, calls RunProgram() and returns the exit status.
int Main(CommandInfo (*program)(), int argc, char** argv);

CommandInfo AddCommand();
CommandInfo BuildCommand();
CommandInfo ConvertCommand();
CommandInfo DedupCommand();
CommandInfo InfoCommand();
CommandInfo MergeCommand();
CommandInfo QueryCommand();
CommandInfo RemoveCommand();
CommandInfo ShrinkCommand();
CommandInfo SimulateCommand();
CommandInfo SizeCommand();

CommandInfo MixerApplyCommand();
CommandInfo MixerAvalancheCommand();
CommandInfo MixerInvertCommand();
CommandInfo MixerListCommand();
CommandInfo MixerRrcCommand();
CommandInfo MixerSearchCommand();
CommandInfo MixerStreamCommand();
CommandInfo MixerWeightsCommand();

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_ARGS_COMMAND_H_
