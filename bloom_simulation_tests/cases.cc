#include "wormhash/bloom_simulation_tests/cases.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/bloom_simulation_tests/block_sampler.h"
#include "wormhash/simulator/hash_trial.h"

namespace wormhash::simulation {
namespace {

absl::StatusOr<Result> Prepare(const Case& row) {
  const auto check_memory = [&](uint64_t bits) {
    return row.one_block_of ? absl::OkStatus() : CheckMemoryForBits(bits);
  };
  WORMHASH_RETURN_IF_ERROR(check_memory(row.asked.bits));
  if (row.keys >= row.source.size()) {
    return absl::InvalidArgumentError(absl::StrCat("there are ", row.source.size(),
                                                   " distinct keys, too few to insert ", row.keys,
                                                   " and query others"));
  }
  WORMHASH_ASSIGN_OR_RETURN(const Shape shape, row.scheme->fit(row.asked, row.keys));
  WORMHASH_RETURN_IF_ERROR(check_memory(shape.bits));
  return Result{{}, row, shape, row.scheme->expected(shape, row.keys)};
}

// Returns the Job that measures `result`, which must outlive the Job.
Job JobFor(const Result& result) {
  Job job;
  job.make_trial = [&result]() -> absl::StatusOr<std::unique_ptr<Trial>> {
    const Case& row = result.row;
    if (row.one_block_of) return NewBlockSampler(*row.one_block_of, result.shape, row.keys);
    WORMHASH_ASSIGN_OR_RETURN(auto filter, row.scheme->make(result.shape, Calls::kInBatches));
    return NewHashTrial(std::move(filter), row.source, row.keys, FalseNegatives::kCount);
  };
  job.name = result.row.scheme->name;
  job.expected = result.expected;
  job.keys = result.row.keys;
  job.absent_keys = result.row.source.size() - result.row.keys;
  job.inserts_every_key = !result.row.one_block_of;
  // A block sampler reserves up to a terabyte of addresses, so at most 16 of them run at once.
  job.trial_bytes = job.inserts_every_key ? result.shape.bits / 8 + 1 : UsableMemory() / 16;
  job.effort = result.row.effort;
  return job;
}

}  // namespace

bool Result::goes_against_library() const {
  if (!row.scheme->shipped) return false;
  return false_negatives > 0 ||
         (row.source.has_library_hasher() &&
          (verdict == Verdict::kWorse || interval.low > row.target.value_or(1)));
}

uint64_t OptimalKeys(uint64_t bits, int probes) {
  return std::max<uint64_t>(
      1, static_cast<uint64_t>(std::round(kHalfFullLoad * static_cast<double>(bits) / probes)));
}

absl::StatusOr<std::vector<Result>> Simulate(const std::vector<Case>& cases,
                                             const Settings& settings,
                                             const support::Control& control) {
  std::vector<Result> results;
  for (const Case& row : cases) {
    WORMHASH_ASSIGN_OR_RETURN(Result result, Prepare(row));
    results.push_back(std::move(result));
  }
  std::vector<Job> jobs(results.size());
  std::transform(results.begin(), results.end(), jobs.begin(), JobFor);
  WORMHASH_ASSIGN_OR_RETURN(const std::vector<Measurement> measured,
                            Measure(jobs, settings, control));
  while (results.size() > measured.size()) results.pop_back();
  for (size_t i = 0; i < results.size(); ++i) static_cast<Measurement&>(results[i]) = measured[i];
  return results;
}

}  // namespace wormhash::simulation
