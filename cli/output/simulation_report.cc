#include "wormhash/cli/output/simulation_report.h"

#include <set>

#include "absl/algorithm/container.h"
#include "absl/strings/str_format.h"
#include "wormhash/cli/output/long_run.h"
#include "wormhash/rates/word_limits.h"

namespace wormhash::cli {
namespace {

using simulation::Result;

// Says which optional columns the table shows for this run.
struct Columns {
  bool keys_vary;
  bool targets;
  bool word_limits;
  bool speeds;
};

// Adds two columns for the 32-bit schemes: the extra false-positive rates that docs/worm-hashing.md
// predicts from hash collisions and from short cycles of the hash state.
void AddWordLimits(const Result& result, bool in_table, Record& record) {
  const std::string scheme = result.row.scheme->name;
  const auto [bits, probes, unused] = result.shape;
  Value collisions;
  Value cycles;
  if (scheme == "independent32") collisions = Rate{rates::CollisionRate(32, result.row.keys)};
  if (scheme == "worm32") {
    collisions = Rate{rates::OverlapRate(32, bits, probes, result.row.keys)};
    cycles = Rate{rates::ShortCycleRate(32, bits, probes, result.row.keys)};
  }
  record.push_back({"from_collisions", collisions, in_table});
  record.push_back({"from_cycles", cycles, in_table});
}

Record Row(const Result& result, const Columns& columns) {
  const simulation::Case& row = result.row;
  Record record = {
      {"scheme", std::string(row.scheme->name)},
      {"hash", row.source.hash_name(), columns.keys_vary},
      {"pattern", std::string(row.source.pattern_name()), columns.keys_vary},
      {"bits", result.shape.bits},
      {"asked_bits", row.asked.bits, false},
      {"probes", result.shape.probes},
      {"keys", row.keys},
      {"filters", result.tally.filters, false},
      {"queries", result.tally.queries, false},
      {"false_positives", result.tally.hits, false},
      {"false_negatives", result.false_negatives, false},
      {"measured", Rate{result.measured()}},
      {"low", Rate{result.interval.low}},
      {"high", Rate{result.interval.high}},
      {"expected", Rate{result.expected}},
      {"target", row.target ? Value(Rate{*row.target}) : Value(), columns.targets},
  };
  AddWordLimits(result, columns.word_limits, record);
  record.push_back({"ratio", result.measured() / result.expected});
  record.push_back({"verdict", std::string(VerdictName(result.verdict))});
  record.push_back({"hit_query_cap", result.hit_query_cap, false});
  if (columns.speeds) {
    record.push_back({"insert_ns", result.speed->insert_ns});
    record.push_back({"query_ns", result.speed->query_ns});
  }
  return record;
}

std::string Footer(const simulation::Settings& settings, const std::vector<Result>& results) {
  std::set<std::string> resized;
  std::string notes;
  uint64_t false_negatives = 0;
  for (const Result& result : results) {
    const char* scheme = result.row.scheme->name;
    false_negatives += result.false_negatives;
    if (result.shape.bits != result.row.asked.bits) resized.insert(scheme);
    if (result.hit_query_cap) {
      absl::StrAppendFormat(&notes,
                            "%s at %d bits reached --max-queries (%d) before --precision.\n",
                            scheme, result.shape.bits, settings.max_queries);
    }
  }
  if (absl::c_any_of(results, [](const Result& r) { return r.row.source.mixes_hashed_lines(); }))
    notes += "A mixer takes no strings, so each line was first hashed with XXH64.\n";
  if (!results.empty() && results[0].speed) {
    notes +=
        "insert_ns, query_ns: one key at a time, from a ready hash; the queried keys are absent.\n";
  }
  if (!resized.empty()) {
    notes += "Judged at the size shown, as they cannot take the one asked for:";
    for (const std::string& scheme : resized) notes += " " + scheme;
    notes += ".\n";
  }
  if (Interrupted()) notes += "Interrupted: these are the filters that had finished.\n";
  return absl::StrFormat(
      "expected: the exact rate under independent hashing. False negatives: %d.\n"
      "low, high: intervals that all hold together with %g%% confidence.\n%s",
      false_negatives, 100 * settings.confidence, notes);
}

}  // namespace

Report SimulationReport(const std::string& experiment, const simulation::Settings& settings,
                        const std::vector<Result>& results) {
  const auto any = [&](auto test) { return absl::c_any_of(results, test); };
  const Columns columns{
      any([](const Result& r) {
        return r.row.source.hash_name() != "xxh64" ||
               r.row.source.pattern_name() != std::string("random");
      }),
      any([](const Result& r) { return r.row.target.has_value(); }),
      any([](const Result& r) { return r.row.scheme->name == std::string("worm32"); }),
      any([](const Result& r) { return r.speed.has_value(); })};
  Report report{{{"experiment", experiment, false},
                 {"seed", settings.seed, false},
                 {"confidence", settings.confidence, false},
                 {"interrupted", Interrupted(), false}},
                "results",
                {},
                Footer(settings, results)};
  for (const Result& result : results) report.rows.push_back(Row(result, columns));
  return report;
}

}  // namespace wormhash::cli
