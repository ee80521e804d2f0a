// Implements wormhash/simulate.h: checks a user's arguments, and turns them into jobs for the
// runner.

#include "wormhash/simulate.h"

#include <algorithm>
#include <cstdio>
#include <ostream>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/hashers.h"
#include "wormhash/rates/rates.h"
#include "wormhash/simulator/hash_trial.h"
#include "wormhash/simulator/index_filter.h"
#include "wormhash/simulator/runner.h"
#include "wormhash/simulator/scheme_check.h"
#include "wormhash/simulator/string_trial.h"
#include "wormhash/support/named.h"
#include "wormhash/support/parallel.h"

namespace wormhash {
namespace simulation {
namespace {

// rates::BlockedRate takes a block with 25,000 keys to be full, which is wrong for a larger block.
constexpr uint64_t kMostBlockBits = 4096;

// This status is made when the program starts, because making it needs memory too.
const absl::Status& NoMemory() {
  static const auto* const kStatus = new absl::Status(base::OutOfMemoryError("out of memory"));
  return *kStatus;
}
[[maybe_unused]] const volatile int prepared_at_start = NoMemory().raw_code();

template <typename... Parts>
absl::Status Invalid(const Parts&... parts) {
  return absl::InvalidArgumentError(absl::StrCat(parts...));
}

template <typename Number>
absl::Status CheckRange(const char* name, Number value, Number least, Number most) {
  if (value >= least && value <= most) return absl::OkStatus();
  return Invalid(name, " must be ", least, " to ", most, ", not ", value);
}

absl::Status CheckRate(const char* name, double rate) {
  if (rate > 0 && !IsSaturated(rate)) return absl::OkStatus();
  return Invalid(name, " must be above 0 and at most 0.55, such as 0.01 for 1%, not ", rate);
}

absl::Status CheckKeysAndOptions(uint64_t keys, const SimulationOptions& options) {
  WORMHASH_RETURN_IF_ERROR(CheckRange<uint64_t>("keys", keys, 1, uint64_t{1} << 40));
  if (options.queries)
    WORMHASH_RETURN_IF_ERROR(CheckRange<uint64_t>("queries", *options.queries, 2, kMostQueries));
  WORMHASH_RETURN_IF_ERROR(CheckRange("threads", options.threads, 0, support::kMostThreads));
  if (options.confidence >= 0.5 && options.confidence < 1) return absl::OkStatus();
  return Invalid("confidence must be at least 0.5 and below 1, such as 0.999, not ",
                 options.confidence);
}

absl::Status CheckShape(Shape shape) {
  if (shape.bits == 0) return Invalid("the shape's bits must be 1 or more, not 0");
  WORMHASH_RETURN_IF_ERROR(CheckMemoryForBits(shape.bits));
  if (shape.fingerprint_bits != 0)
    return Invalid("a Bloom filter's fingerprint_bits must be 0, not ", shape.fingerprint_bits);
  return CheckRange("the shape's probes", shape.probes, 1, rates::kMaxProbes);
}

// Returns the rate with which a scheme is compared.
absl::StatusOr<double> ExpectedRate(Shape shape, uint64_t keys, const SimulationOptions& options) {
  if (options.expected_rate) {
    if (options.block_bits) return Invalid("set block_bits or expected_rate, not both");
    WORMHASH_RETURN_IF_ERROR(CheckRate("expected_rate", *options.expected_rate));
    return *options.expected_rate;
  }
  double rate = 0;
  if (const std::optional<uint64_t> block = options.block_bits) {
    WORMHASH_RETURN_IF_ERROR(CheckRange<uint64_t>("block_bits", *block, 1, kMostBlockBits));
    if (shape.bits % *block != 0)
      return Invalid("the shape's ", shape.bits, " bits are not a multiple of block_bits, ",
                     *block);
    rate = rates::BlockedRate(*block, shape.probes)(shape.bits / *block, keys);
  } else {
    rate = rates::StandardRate(shape.bits, shape.probes, keys);
  }
  if (!IsSaturated(rate)) return rate;
  return Invalid(keys, " keys saturate a filter of ", shape.bits, " bits and ", shape.probes,
                 " probes: even an ideal scheme would have the false-positive rate ", rate,
                 ", so use more bits or fewer keys");
}

// Returns a value that is greater for a pattern that did worse.
std::pair<int, double> Badness(const MeasuredRate& rate) {
  constexpr Verdict kBestFirst[] = {Verdict::kBetter, Verdict::kMatches, Verdict::kUndecided,
                                    Verdict::kWorse};
  return {static_cast<int>(std::find(kBestFirst, std::end(kBestFirst), rate.verdict) - kBestFirst),
          rate.measured};
}

// Runs `jobs`, of which job i has the keys of patterns[i].
absl::StatusOr<SimulationResult> RunJobs(const std::vector<Job>& jobs,
                                         const std::vector<std::string>& patterns,
                                         const SimulationOptions& options) {
  Settings settings;
  settings.seed = options.seed;
  settings.confidence = options.confidence;
  settings.queries = options.queries;
  support::Control control;
  control.threads = options.threads > 0 ? options.threads : support::AvailableCores();
  WORMHASH_ASSIGN_OR_RETURN(const std::vector<Measurement> all, Measure(jobs, settings, control));

  std::vector<MeasuredRate> rates;
  for (size_t i = 0; i < all.size(); ++i) {
    const Measurement& one = all[i];
    rates.push_back({patterns[i], one.verdict, one.measured(), one.interval.low, one.interval.high,
                     jobs[i].expected, one.tally.filters, one.tally.queries, one.tally.hits});
  }
  const MeasuredRate worst =
      *std::max_element(rates.begin(), rates.end(),
                        [](const auto& a, const auto& b) { return Badness(a) < Badness(b); });
  return SimulationResult{worst, std::move(rates)};
}

absl::StatusOr<SimulationResult> JudgeScheme(Shape shape, uint64_t keys,
                                             const internal::BatchScheme& scheme,
                                             const SimulationOptions& options) {
  if (!options.patterns.empty())
    return Invalid("a scheme is given hashes and not keys, so patterns is only for SimulateFilter");
  WORMHASH_RETURN_IF_ERROR(CheckShape(shape));
  WORMHASH_RETURN_IF_ERROR(CheckKeysAndOptions(keys, options));
  Job job;
  WORMHASH_ASSIGN_OR_RETURN(job.expected, ExpectedRate(shape, keys, options));
  WORMHASH_RETURN_IF_ERROR(CheckScheme(shape, scheme, options));
  WORMHASH_ASSIGN_OR_RETURN(const KeySource source, KeySource::OfPattern("random", "xxh64"));
  job.make_trial = [&] {
    return NewHashTrial(NewIndexFilter(shape, scheme, options.takes_short_spans), source, keys,
                        FalseNegatives::kFail);
  };
  job.keys = keys;
  job.trial_bytes = shape.bits / 8 + 1;
  return RunJobs({job}, {source.pattern_name()}, options);
}

absl::StatusOr<SimulationResult> JudgeFilter(const internal::FilterMaker& make, uint64_t keys,
                                             double promised_rate,
                                             const SimulationOptions& options) {
  if (options.block_bits || options.expected_rate || options.takes_short_spans)
    return Invalid("block_bits, expected_rate and takes_short_spans are only for SimulateScheme");
  WORMHASH_RETURN_IF_ERROR(CheckKeysAndOptions(keys, options));
  WORMHASH_RETURN_IF_ERROR(CheckRate("promised_rate", promised_rate));
  const uint64_t most_keys = std::min(UsableMemory() / kBytesOfAStringKey, kStringKeys / 2);
  if (keys > most_keys) {
    return Invalid(keys, " keys need more memory than a simulation can use here; keys may be 1 to ",
                   most_keys);
  }
  const std::vector<std::string> names =
      options.patterns.empty() ? KeyPatterns() : options.patterns;
  std::vector<Job> jobs;
  for (const std::string& name : names) {
    WORMHASH_ASSIGN_OR_RETURN(const StringPattern* pattern,
                              support::FindNamed(StringPatterns(), name, "pattern"));
    Job& job = jobs.emplace_back();
    job.make_trial = [&make, pattern, keys] { return NewStringTrial(make, *pattern, keys); };
    job.expected = promised_rate;
    job.keys = keys;
    job.trial_bytes = keys * kBytesOfAStringKey;
    job.absent_keys = kStringKeys - keys;
    // A pattern gets the same keys, whichever other patterns run with it.
    job.stream = Xxh64()(name);
    job.effort.query_cap = 50'000'000;
  }
  return RunJobs(jobs, names, options);
}

}  // namespace
}  // namespace simulation

std::vector<std::string> KeyPatterns() { return support::NamesOf(simulation::StringPatterns()); }

const char* VerdictName(Verdict verdict) {
  switch (verdict) {
    case Verdict::kMatches:
      return "matches";
    case Verdict::kWorse:
      return "worse";
    case Verdict::kBetter:
      return "better";
    case Verdict::kUndecided:
      break;
  }
  return "undecided";
}

std::ostream& operator<<(std::ostream& out, Verdict verdict) { return out << VerdictName(verdict); }

std::string SimulationResult::Summary() const {
  size_t width = 0;
  for (const MeasuredRate& rate : by_pattern) width = std::max(width, rate.pattern.size());
  std::string text;
  for (const MeasuredRate& rate : by_pattern) {
    char figures[200];
    std::snprintf(figures, sizeof(figures),
                  "%s: %.2e (%.2e to %.2e), which is %.2f times the expected %.2e\n",
                  VerdictName(rate.verdict), rate.measured, rate.low, rate.high,
                  rate.measured > 0 ? rate.measured / rate.expected : 0, rate.expected);
    if (by_pattern.size() > 1)
      absl::StrAppend(&text, rate.pattern, std::string(width + 2 - rate.pattern.size(), ' '));
    text += figures;
  }
  return text;
}

absl::StatusOr<SimulationResult> internal::SimulateBatchScheme(
    Shape shape, uint64_t keys, const BatchScheme& scheme,
    const SimulationOptions& options) WORMHASH_TRY {
  return simulation::JudgeScheme(shape, keys, scheme, options);
}
WORMHASH_CATCH_AND_RETURN(simulation::NoMemory())

absl::StatusOr<SimulationResult> internal::SimulateMaker(
    const FilterMaker& make, uint64_t keys, double promised_rate,
    const SimulationOptions& options) WORMHASH_TRY {
  return simulation::JudgeFilter(make, keys, promised_rate, options);
}
WORMHASH_CATCH_AND_RETURN(simulation::NoMemory())

}  // namespace wormhash
