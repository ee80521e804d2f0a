// The program behind Bazel's //bloom_simulation_tests:simulate. It is the `wormhash` command with
// only the subcommand `simulate`, so it is quicker to build and needs no compression library.

#include "wormhash/cli/args/command.h"

namespace wormhash::cli {
namespace {

CommandInfo Program() {
  return {"wormhash",
          "The simulation of false-positive rates",
          "Example:\n  wormhash simulate",
          nullptr,
          {SimulateCommand}};
}

}  // namespace
}  // namespace wormhash::cli

int main(int argc, char** argv) { return wormhash::cli::Main(wormhash::cli::Program, argc, argv); }
