#include "wormhash/cli/args/command.h"

namespace wormhash::cli {
namespace {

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

int main(int argc, char** argv) { return wormhash::cli::Main(wormhash::cli::Program, argc, argv); }
