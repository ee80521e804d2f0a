#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "wormhash/base/status.h"
#include "wormhash/bloom_simulation_tests/entropy.h"
#include "wormhash/bloom_simulation_tests/experiments.h"
#include "wormhash/bloom_simulation_tests/sweep.h"
#include "wormhash/bloom_simulation_tests/timing.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/input/key_reader.h"
#include "wormhash/cli/output/long_run.h"
#include "wormhash/cli/output/simulation_report.h"
#include "wormhash/mixer_lab/mixer.h"
#include "wormhash/support/named.h"

namespace wormhash::cli {
namespace {

using simulation::Case;
using simulation::KeySource;
using simulation::kMostQueries;
using Schemes = std::vector<const simulation::Scheme*>;
using Names = std::vector<std::string>;

Names OrElse(const Names& given, const Names& otherwise) {
  return given.empty() ? otherwise : given;
}

// Splits the values of --hash at their commas. A step such as xs:23,51 has a comma too. No hash
// starts with a digit, so an item that does is the rest of the item before it.
absl::StatusOr<Names> SplitHashes(const Names& values) {
  Names hashes;
  for (const std::string& value : values) {
    const size_t before = hashes.size();
    bool follows_steps = false;
    for (const absl::string_view piece : absl::StrSplit(value, ',', absl::SkipWhitespace())) {
      const std::string item(absl::StripAsciiWhitespace(piece));
      if (follows_steps && absl::ascii_isdigit(static_cast<unsigned char>(item[0]))) {
        hashes.back() += "," + item;
        continue;
      }
      if (follows_steps && lab::Mixer::AreSteps(item)) {
        return absl::InvalidArgumentError(
            "--hash: put spaces between a mixer's steps, and give each further mixer its own "
            "--hash, not '" +
            value + "'");
      }
      follows_steps = lab::Mixer::AreSteps(hashes.emplace_back(item));
    }
    if (hashes.size() == before)
      return support::UnknownName("hash", value, simulation::HashNames());
  }
  return hashes;
}

// Returns the mixer whose steps `hash` spells, or an empty function if `hash` is a name.
absl::StatusOr<simulation::SeededMixer> MixerOfSteps(const std::string& hash) {
  if (!lab::Mixer::AreSteps(hash)) return simulation::SeededMixer();
  WORMHASH_ASSIGN_OR_RETURN(const lab::Mixer mixer, lab::Mixer::Parse(hash));
  return simulation::SeededMixer(
      [mixer](uint64_t seed, absl::Span<uint64_t> words) { mixer.HashAll(seed, words); });
}

std::string HelpLine(const char* name, const char* summary) {
  return absl::StrFormat("\n  %-21s%s", name, summary);
}

template <typename Rows>
std::string Listing(const char* title, const Rows& rows) {
  std::string text = title;
  for (const auto& row : rows) text += HelpLine(row.name, row.summary);
  return text;
}

template <typename Rows>
Exit ExitAfter(const Rows& rows) {
  if (Interrupted()) return Exit::kInterrupted;
  const bool failed =
      absl::c_any_of(rows, [](const auto& row) { return row.goes_against_library(); });
  return failed ? Exit::kNegative : Exit::kDone;
}

class Simulate final : public Command {
 public:
  void Declare(Flags& flags) override {
    flags.Text("EXPERIMENT", "A named experiment; headline if there are no other arguments",
               experiment_);
    flags.List("--scheme", "The schemes to run, or to keep of an experiment", schemes_);
    flags.Counts("--keys",
                 "Keys in each filter. Alone, this sizes the filters for --fp 1%, unless the keys "
                 "fit in 1023 bits",
                 1, kAnyCount, sweep_.keys);
    flags.Counts("--bits",
                 "The size of each filter. Alone, it gets enough keys to set half the bits", 1,
                 kAnyCount, sweep_.bits);
    flags.PositiveNumbers("--bits-per-key", "Size each filter so; there are 10000 keys by default",
                          sweep_.bits_per_key);
    flags.Fractions("--fp", "Or size each filter for this false-positive rate", sweep_.fp_rates);
    flags.Counts("--probes",
                 "Probes a key; by default chosen for --bits-per-key or --fp, and otherwise 7", 1,
                 64, sweep_.probes);
    flags.List("--pattern",
               "Keys: " + absl::StrJoin(support::NamesOf(simulation::Patterns()), ", "), patterns_);
    flags.Repeated("--hash",
                   "A list of hashers: " + absl::StrJoin(simulation::HashNames(), ", ") +
                       "; or a mixer's steps, such as 'xs:33 mul:ff51afd7ed558ccd xs:33'",
                   hashes_);
    flags.Text("--key-file",
               "Instead of a pattern, the lines of this file; a mixer gets their XXH64", key_file_);
    input_.DeclareEncoding(flags);
    flags.Count("--queries", "Queries for each row; by default, enough to judge it", 2,
                kMostQueries, settings_.queries);
    flags.Fraction("--precision", "Run until half the interval is this share of the rate",
                   settings_.precision);
    flags.Count("--max-queries", "Where --precision gives up, for each row", 2, kMostQueries,
                settings_.max_queries);
    flags.Fraction("--confidence", "The chance that all the intervals hold together", confidence_);
    flags.Count("--seed", "The same seed gives the same counts", 0, kAnyCount, settings_.seed);
    flags.Switch("--speed", "Also time an insert and a query in each row, one key at a time",
                 shows_speed_);
    DeclareThreads(flags, threads_);
    DeclareFormat(flags, format_);
  }

  absl::StatusOr<Exit> Run() override {
    settings_.confidence = *confidence_;
    const bool shaped = !FlagsWithAtLeast(1).empty() || !patterns_.empty() || !hashes_.empty() ||
                        !key_file_.empty();
    if (shaped && !experiment_.empty())
      return absl::InvalidArgumentError(
          "an experiment chooses its own --bits, --probes, --keys, --bits-per-key, --fp, "
          "--pattern, --hash and --key-file");
    if (experiment_.empty() && !shaped && schemes_.empty()) experiment_ = "headline";
    if (experiment_ == simulation::kEntropyName) return RunEntropy();
    WORMHASH_ASSIGN_OR_RETURN(const Schemes schemes, FindSchemes());
    WORMHASH_ASSIGN_OR_RETURN(const std::vector<Case> cases,
                              experiment_.empty() ? CustomCases(schemes) : ExperimentCases());
    if (shows_speed_) WORMHASH_RETURN_IF_ERROR(simulation::CheckCanBeTimed(cases));

    WORMHASH_ASSIGN_OR_RETURN(
        auto results,
        simulation::Simulate(cases, settings_, LongRun("simulating", threads_).control()));
    if (shows_speed_)
      WORMHASH_RETURN_IF_ERROR(simulation::TimeRows(results, LongRun("timing", 1).control()));
    const Report report = SimulationReport(experiment_.empty() ? "custom" : experiment_,
                                           FlagsWithAtLeast(2), settings_, results);
    WORMHASH_RETURN_IF_ERROR(Print(report, format_));
    return ExitAfter(results);
  }

 private:
  absl::StatusOr<Exit> RunEntropy() const {
    if (shows_speed_ || settings_.precision)
      return absl::InvalidArgumentError(
          "the experiment entropy measures no rate, and takes neither --speed nor --precision");
    WORMHASH_ASSIGN_OR_RETURN(const auto all, simulation::EntropyRows(settings_.queries));
    const Names known = simulation::EntropySchemes();
    for (const std::string& name : schemes_) {
      if (!absl::c_linear_search(known, name))
        return support::UnknownName("scheme of this experiment", name, known);
    }
    WORMHASH_ASSIGN_OR_RETURN(auto rows,
                              OfTheChosenSchemes(all, [](const auto& row) { return row.scheme; }));
    WORMHASH_RETURN_IF_ERROR(simulation::CountCollisions(
        rows, settings_.seed, LongRun("simulating", threads_).control()));
    WORMHASH_RETURN_IF_ERROR(Print(EntropyReport(settings_.seed, rows), format_));
    return ExitAfter(rows);
  }

  // Returns those of an experiment's `rows` that --scheme keeps.
  template <typename Row, typename NameOf>
  absl::StatusOr<std::vector<Row>> OfTheChosenSchemes(const std::vector<Row>& rows,
                                                      NameOf name_of) const {
    std::vector<Row> kept;
    for (const Row& row : rows) {
      if (schemes_.empty() || absl::c_linear_search(schemes_, name_of(row))) kept.push_back(row);
    }
    if (kept.empty())
      return absl::InvalidArgumentError("the experiment " + experiment_ +
                                        " has none of these schemes");
    return kept;
  }

  absl::StatusOr<std::vector<Case>> ExperimentCases() const {
    const auto experiment =
        support::FindNamed(simulation::Experiments(), experiment_, "experiment");
    if (!experiment.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat(experiment.status().message(), ", ", simulation::kEntropyName));
    }
    return OfTheChosenSchemes((*experiment)->cases(),
                              [](const Case& row) { return row.scheme->name; });
  }

  absl::StatusOr<std::vector<Case>> CustomCases(const Schemes& schemes) {
    WORMHASH_RETURN_IF_ERROR(ReadLines());
    std::vector<KeySource> sources;
    WORMHASH_ASSIGN_OR_RETURN(const Names hashes, SplitHashes(hashes_));
    // Every mixer is perfect on random keys, so a user's own is tried on all the patterns.
    const bool tries_all = key_file_.empty() && absl::c_any_of(hashes, lab::Mixer::AreSteps);
    const Names patterns =
        OrElse(patterns_, tries_all ? support::NamesOf(simulation::Patterns()) : Names{"random"});
    for (const std::string& hash : OrElse(hashes, {"xxh64"})) {
      WORMHASH_ASSIGN_OR_RETURN(const simulation::SeededMixer mixer, MixerOfSteps(hash));
      for (const std::string& pattern : patterns) {
        WORMHASH_ASSIGN_OR_RETURN(const KeySource source,
                                  key_file_.empty() ? KeySource::OfPattern(pattern, hash, mixer)
                                                    : KeySource::OfLines(line_views_, hash, mixer));
        sources.push_back(source);
      }
    }
    return simulation::CasesOf(sweep_, sources, schemes);
  }

  absl::StatusOr<Schemes> FindSchemes() const {
    Schemes found;
    for (const std::string& name :
         OrElse(schemes_, {"worm", "independent", "double-fastrange", "blocked-worm"})) {
      WORMHASH_ASSIGN_OR_RETURN(const auto* scheme,
                                support::FindNamed(simulation::Schemes(), name, "scheme"));
      found.push_back(scheme);
    }
    return found;
  }

  // Returns the names of the flags of sizes that have at least `count` values, with commas between.
  std::string FlagsWithAtLeast(size_t count) const {
    const std::pair<const char*, size_t> lists[] = {{"keys", sweep_.keys.size()},
                                                    {"bits", sweep_.bits.size()},
                                                    {"bits-per-key", sweep_.bits_per_key.size()},
                                                    {"fp", sweep_.fp_rates.size()},
                                                    {"probes", sweep_.probes.size()}};
    Names names;
    for (const auto& [name, size] : lists) {
      if (size >= count) names.emplace_back(name);
    }
    return absl::StrJoin(names, ",");
  }

  absl::Status ReadLines() {
    if (key_file_.empty()) return absl::OkStatus();
    if (!patterns_.empty())
      return absl::InvalidArgumentError("give --pattern or --key-file, not both");
    input_.paths = {key_file_};
    WORMHASH_RETURN_IF_ERROR(ReadKeys(input_, [&](const KeyBatch& batch) {
      for (const std::string_view key : batch.cells) lines_.emplace_back(key);
      return absl::OkStatus();
    }));
    std::sort(lines_.begin(), lines_.end());
    line_views_.assign(lines_.begin(), std::unique(lines_.begin(), lines_.end()));
    return absl::OkStatus();
  }

  std::string experiment_;
  Names schemes_;
  simulation::Sweep sweep_;
  Names patterns_;
  Names hashes_;
  std::string key_file_;
  KeyInput input_;
  Names lines_;
  std::vector<std::string_view> line_views_;
  simulation::Settings settings_;
  std::optional<double> confidence_ = settings_.confidence;
  bool shows_speed_ = false;
  int threads_ = 1;
  std::string format_;
};

}  // namespace

CommandInfo SimulateCommand() {
  return {
      "simulate", "Measure false-positive rates against the exact ones",
      Listing("Experiments:", simulation::Experiments()) +
          HelpLine(simulation::kEntropyName, simulation::kEntropySummary) +
          Listing("\n\nSchemes:", simulation::Schemes()) +
          "\n\nExit status 1 if a filter of the library is judged worse. Ctrl-C prints what there "
          "is.\n\n"
          "Examples:\n"
          "  wormhash simulate\n"
          "  wormhash simulate --keys 1e5 --fp 1% --scheme blocked-worm,sectorized,ribbon --speed\n"
          "  wormhash simulate --keys 100 --bits-per-key 8,12,16,20 --format json\n"
          "  wormhash simulate --scheme worm,double-mask --bits 1024 --probes 20 --precision 0.2",
      std::make_shared<Simulate>()};
}

}  // namespace wormhash::cli
