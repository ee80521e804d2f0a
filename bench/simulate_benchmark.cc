// Compares a scheme that a user gives to SimulateScheme() with the same scheme in the command.

#include <cstdint>

#include "absl/strings/str_cat.h"
#include "wormhash/bench/harness.h"
#include "wormhash/bloom_simulation_tests/cases.h"
#include "wormhash/bloom_simulation_tests/rival_probes.h"
#include "wormhash/simulate.h"
#include "wormhash/support/named.h"

namespace wormhash::bench {
namespace {

// This many queries make the cost of computing a confidence interval negligible.
constexpr uint64_t kQueries = 1 << 22;

template <typename Probes>
void EnterScheme(const char* name, Shape shape) {
  const uint64_t keys = simulation::OptimalKeys(shape.bits, shape.probes);
  const std::string workload = absl::StrCat("simulate/", name, "-", shape.probes, "-probes/");
  Register(workload + "built-in/query", [=] {
    const simulation::Case row{support::FindNamed(simulation::Schemes(), name, "scheme").value(),
                               shape, keys,
                               simulation::KeySource::OfPattern("random", "xxh64").value()};
    simulation::Settings settings;
    settings.queries = kQueries;
    return simulation::Simulate({row}, settings, {}).value()[0].tally.queries;
  });
  for (const bool takes_short_spans : {false, true}) {
    Register(workload + (takes_short_spans ? "short-spans/query" : "given/query"), [=] {
      const auto scheme = [](uint64_t hash, uint64_t bits, absl::Span<uint64_t> indices) {
        Probes probes = Probes::Start(hash, bits);
        for (uint64_t& index : indices) index = probes.Next(bits);
      };
      SimulationOptions options;
      options.queries = kQueries;
      options.threads = 1;
      options.takes_short_spans = takes_short_spans;
      return SimulateScheme(shape, keys, scheme, options).value().queries;
    });
  }
}

[[maybe_unused]] const bool kRegistered = [] {
  for (const int probes : {7, 10, 14, 20}) {
    EnterScheme<simulation::DoubleFastrange>("double-fastrange", {1023, probes});
    EnterScheme<simulation::Independent>("independent", {1023, probes});
  }
  return true;
}();

}  // namespace
}  // namespace wormhash::bench
