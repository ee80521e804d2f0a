// Generates the man page and the bash completion script from the text of --help.

#ifndef WORMHASH_CLI_ARGS_MANUAL_H_
#define WORMHASH_CLI_ARGS_MANUAL_H_

#include <string>
#include <vector>

namespace wormhash::cli {

struct FlagHelp {
  std::vector<std::string> names;  // Empty for an operand (a positional argument).
  std::string value;  // The placeholder for the flag's value, if any, or the operand's name.
  bool is_required = false;
  bool repeats = false;
  std::string description;
  std::string default_value;
  std::vector<std::string> choices;
};

struct CommandHelp {  // NOLINT(misc-no-recursion): commands nest two deep.
  std::string name;
  std::string summary;
  std::string details;
  std::vector<FlagHelp> flags;
  std::vector<CommandHelp> commands;
};

std::string ManPage(const CommandHelp& program, const std::string& version);
std::string BashCompletion(const CommandHelp& program);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_ARGS_MANUAL_H_
