#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <new>

#include "cli/args/command.h"
#include "cli/output/output.h"

namespace wormhash::cli {
namespace {

// A closed standard descriptor would go to the next file that is opened, and messages or lines
// would then be written into that file. So each gets /dev/null, in the direction that makes its use
// fail.
void ReserveStandardDescriptors() {
  for (const int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(fd, F_GETFD) < 0) open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

CommandInfo MixerGroup() {
  return {"mixer",
          "Measure a mixer before you trust it",
          "Examples:\n  wormhash mixer list\n  wormhash mixer avalanche --mixer moremur",
          nullptr,
          {MixerListCommand, MixerApplyCommand, MixerInvertCommand, MixerAvalancheCommand,
           MixerWeightsCommand, MixerStreamCommand, MixerRrcCommand, MixerSearchCommand}};
}

CommandInfo Program() {
  return {"wormhash",
          "Bloom, ribbon and cuckoo filters on worm hashing",
          "Examples:\n"
          "  wormhash build seen.worm keys.txt\n"
          "  wormhash query seen.worm candidates.txt\n"
          "  wormhash simulate\n\n"
          "Exit status: 0 done, 1 a negative answer, 2 an error.",
          nullptr,
          {BuildCommand, AddCommand, RemoveCommand, QueryCommand, DedupCommand, MergeCommand,
           ShrinkCommand, InfoCommand, ConvertCommand, SizeCommand, SimulateCommand, MixerGroup}};
}

}  // namespace
}  // namespace wormhash::cli

int main(int argc, char** argv) {
  namespace cli = wormhash::cli;
  cli::ReserveStandardDescriptors();
  // A closed pipe or a file size limit then shows as a failed write.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return static_cast<int>(cli::RunProgram(cli::Program(), argc, argv));
  } catch (const std::bad_alloc&) {
    cli::Complain("out of memory");
    return static_cast<int>(cli::Exit::kError);
  }
}
