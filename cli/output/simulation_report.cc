#include "wormhash/cli/output/simulation_report.h"

#include <optional>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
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
  bool is_sized;
  bool notes;
};

// Adds two columns for the 32-bit schemes: the extra false-positive rates that docs/worm-hashing.md
// predicts from hash collisions and from short cycles of the hash state.
void AddWordLimits(const Result& result, bool in_table, Record& record) {
  const std::string scheme = result.row.scheme->name;
  const auto [bits, probes, unused] = result.shape;
  Value collisions;
  Value cycles;
  if (result.row.scheme->hash_bits == 32)
    collisions = Rate{rates::CollisionRate(32, result.row.keys)};
  if (scheme == "worm32") {
    collisions = Rate{rates::OverlapRate(32, bits, probes, result.row.keys)};
    cycles = Rate{rates::ShortCycleRate(32, bits, probes, result.row.keys)};
  }
  record.push_back({"from_collisions", collisions, in_table});
  record.push_back({"from_cycles", cycles, in_table});
}

// Returns the number of steps after which a worm's state repeats, if the row's scheme is a plain
// worm.
Value CycleOf(const Result& result) {
  const simulation::Scheme& scheme = *result.row.scheme;
  if (scheme.name != std::string("worm") && scheme.name != std::string("worm32")) return {};
  return uint64_t{1} << rates::Log2CycleLength(result.shape.bits, scheme.hash_bits);
}

// Says how the filter differs from the one that was asked for, and whether it is saturated.
std::string NoteOf(const Result& result) {
  const simulation::Case& row = result.row;
  std::vector<std::string> notes;
  if (simulation::IsSaturated(result.expected)) notes.emplace_back("saturated");
  if (row.is_unsized) notes.emplace_back("not sized for its keys");
  if (result.shape.bits != row.asked.bits)
    notes.push_back(absl::StrCat("resized from ", row.asked.bits, " bits"));
  if (row.given_probes && *row.given_probes != result.shape.probes)
    notes.push_back(absl::StrCat("cannot take --probes ", *row.given_probes));
  return absl::StrJoin(notes, "; ");
}

template <typename T>
Value OrMissing(const std::optional<T>& value) {
  return value ? Value(*value) : Value();
}

// A script may read the columns of CSV by their positions, so a new column goes after the old ones.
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
  record.push_back({"asked_probes", OrMissing(row.given_probes), false});
  record.push_back({"asked_bits_per_key", OrMissing(row.given_bits_per_key), false});
  record.push_back({"bits_per_key",
                    static_cast<double>(result.shape.bits) / static_cast<double>(row.keys),
                    columns.is_sized});
  record.push_back({"cycle", CycleOf(result), columns.word_limits});
  if (columns.speeds) {
    record.push_back({"insert_ns", result.speed->insert_ns});
    record.push_back({"query_ns", result.speed->query_ns});
  }
  record.push_back({"note", NoteOf(result), columns.notes});
  return record;
}

std::string Footer(const simulation::Settings& settings, const std::vector<Result>& results) {
  std::string notes;
  uint64_t false_negatives = 0;
  for (const Result& result : results) {
    const char* scheme = result.row.scheme->name;
    false_negatives += result.false_negatives;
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
  if (absl::c_any_of(results, [](const Result& r) { return r.shape.bits != r.row.asked.bits; }))
    notes += "resized: the scheme cannot take that size, and is judged at the size shown.\n";
  if (absl::c_any_of(results,
                     [](const Result& r) { return simulation::IsSaturated(r.expected); })) {
    notes += "saturated: the filter has too many keys, and passes most of the others.\n";
  }
  if (absl::c_any_of(results, [](const Result& r) { return r.row.is_unsized; })) {
    notes +=
        "not sized: keys that saturate no filter get the default size; add --fp or "
        "--bits-per-key.\n";
  }
  if (Interrupted()) notes += "Interrupted: these are the filters that had finished.\n";
  return absl::StrFormat(
      "expected: the exact rate under independent hashing. False negatives: %d.\n"
      "low, high: intervals that all hold together with %g%% confidence.\n%s",
      false_negatives, 100 * settings.confidence, notes);
}

}  // namespace

Report SimulationReport(const std::string& experiment, const std::string& sweep,
                        const simulation::Settings& settings, const std::vector<Result>& results) {
  const auto any = [&](auto test) { return absl::c_any_of(results, test); };
  const Columns columns{
      any([](const Result& r) {
        return r.row.source.hash_name() != "xxh64" ||
               r.row.source.pattern_name() != std::string("random");
      }),
      any([](const Result& r) { return r.row.target.has_value(); }),
      any([](const Result& r) { return r.row.scheme->name == std::string("worm32"); }),
      any([](const Result& r) { return r.speed.has_value(); }),
      any([](const Result& r) { return r.row.target || r.row.given_bits_per_key; }),
      any([](const Result& r) { return !NoteOf(r).empty(); })};
  Report report{{{"experiment", experiment, false},
                 {"seed", settings.seed, false},
                 {"confidence", settings.confidence, false},
                 {"interrupted", Interrupted(), false},
                 {"sweep", sweep, false}},
                "results",
                {},
                Footer(settings, results)};
  for (const Result& result : results) report.rows.push_back(Row(result, columns));
  return report;
}

Report EntropyReport(uint64_t seed, const std::vector<simulation::EntropyRow>& rows) {
  Report report{{{"experiment", std::string(simulation::kEntropyName), false},
                 {"seed", seed, false},
                 {"interrupted", Interrupted(), false}},
                "results",
                {},
                "collisions: the distinct hashes whose indices an earlier hash had.\n"
                "expected: 0 if the ranges hold every bit of a plain worm's state.\n"};
  if (Interrupted()) report.footer += "Interrupted: these are the rows that had finished.\n";
  for (const simulation::EntropyRow& row : rows) {
    using simulation::Compared;
    report.rows.push_back(
        {{"scheme", std::string(row.scheme)},
         {"ranges", absl::StrJoin(row.ranges, " ")},
         {"compared", std::string(row.compared == Compared::kAll          ? "all"
                                  : row.compared == Compared::kEveryOther ? "every other"
                                                                          : "unordered")},
         {"index_bits", row.index_bits()},
         {"hashes", row.hashes},
         {"collisions", row.collisions},
         {"expected", row.must_be_distinct() ? Value(0) : Value()}});
  }
  return report;
}

}  // namespace wormhash::cli
