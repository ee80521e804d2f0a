// Lays out the results of a simulation.

#ifndef WORMHASH_CLI_OUTPUT_SIMULATION_REPORT_H_
#define WORMHASH_CLI_OUTPUT_SIMULATION_REPORT_H_

#include <string>
#include <vector>

#include "wormhash/bloom_simulation_tests/cases.h"
#include "wormhash/bloom_simulation_tests/entropy.h"
#include "wormhash/cli/output/report.h"

namespace wormhash::cli {

// `sweep` names the flags that were given several sizes, with commas between.
Report SimulationReport(const std::string& experiment, const std::string& sweep,
                        const simulation::Settings& settings,
                        const std::vector<simulation::Result>& results);

Report EntropyReport(uint64_t seed, const std::vector<simulation::EntropyRow>& rows);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_SIMULATION_REPORT_H_
