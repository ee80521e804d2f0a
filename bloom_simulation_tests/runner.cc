#include "wormhash/bloom_simulation_tests/runner.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/bloom_simulation_tests/block_sampler.h"
#include "wormhash/support/random.h"

namespace wormhash::simulation {
namespace {

constexpr size_t kChunk = 2048;

uint64_t UsableMemory() {
  return static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) *
         static_cast<uint64_t>(sysconf(_SC_PAGESIZE)) / 10 * 9;
}

uint64_t DivideUp(uint64_t a, uint64_t b) { return (a + b - 1) / b; }

uint64_t KeysAtOnce(const Case& row) { return row.one_block_of ? 0 : row.keys; }

struct Plan {
  uint64_t filters;
  uint64_t queries_each;
};

// Divides `queries` among filters. The more filters, the better their variation is measured, but
// each filter takes time to build. As a compromise, a filter gets about 16 queries per key.
Plan PlanFilters(const Case& row, uint64_t queries) {
  const uint64_t most_each =
      std::min(std::max<uint64_t>(1024, 16 * KeysAtOnce(row)), row.source.size() - row.keys);
  const uint64_t fewest = std::min<uint64_t>(queries, row.keys > 1'000'000 ? 16 : 64);
  const uint64_t least = std::max(fewest, DivideUp(queries, most_each));
  // Prefers a number of filters that divides `queries` exactly.
  for (uint64_t filters = least; filters < least + std::min<uint64_t>(least, 1 << 20); ++filters) {
    if (queries % filters == 0) return {filters, queries / filters};
  }
  return {least, DivideUp(queries, least)};
}

class Worker {
 public:
  Worker(const Case& row, std::unique_ptr<SchemeFilter> filter)
      : row_(row), filter_(std::move(filter)) {}
  Worker(const Case& row, std::unique_ptr<BlockSampler> blocks)
      : row_(row), blocks_(std::move(blocks)) {}

  void RunFilter(uint64_t seed, uint64_t queries, const support::Control& control) {
    if (blocks_ != nullptr) {
      const BlockSampler::Counts counts = blocks_->Run(seed, row_.keys, queries);
      false_negatives += counts.false_negatives;
      return tally.AddFilter(counts.hits, queries);
    }
    const auto for_chunks = [&](uint64_t first, uint64_t count, auto use) {
      for (uint64_t done = 0; done < count && status.ok() && !control.stopped(); done += kChunk) {
        const absl::Span<uint64_t> chunk(hashes_, std::min<uint64_t>(kChunk, count - done));
        row_.source.Fill(seed, first + done, chunk);
        use(chunk);
      }
    };
    const auto count_passing = [&](uint64_t first, uint64_t count) {
      uint64_t passing = 0;
      for_chunks(first, count, [&](absl::Span<const uint64_t> chunk) {
        filter_->Query(chunk, answers_);
        passing += std::accumulate(answers_, answers_ + chunk.size(), 0U);
      });
      return passing;
    };
    filter_->Clear();
    for_chunks(0, row_.keys,
               [&](absl::Span<const uint64_t> chunk) { status = filter_->Insert(chunk); });
    if (status.ok()) status = filter_->Finish();
    const uint64_t found = count_passing(0, row_.keys);
    const uint64_t hits = count_passing(row_.keys, queries);
    if (control.stopped()) return;
    false_negatives += row_.keys - found;
    tally.AddFilter(hits, queries);
  }

  Tally tally;
  uint64_t false_negatives = 0;
  absl::Status status;

 private:
  const Case& row_;
  std::unique_ptr<SchemeFilter> filter_;
  std::unique_ptr<BlockSampler> blocks_;
  uint64_t hashes_[kChunk] = {};
  bool answers_[kChunk] = {};
};

absl::StatusOr<Result> Prepare(const Case& row) {
  const auto check_memory = [&](uint64_t bits) {
    if (row.one_block_of || bits / 8 <= UsableMemory()) return absl::OkStatus();
    return absl::InvalidArgumentError(
        absl::StrCat(bits, " bits need more memory than this machine has; bits may be 1 to ",
                     8 * UsableMemory()));
  };
  WORMHASH_RETURN_IF_ERROR(check_memory(row.asked.bits));
  if (row.keys >= row.source.size()) {
    return absl::InvalidArgumentError(absl::StrCat("there are ", row.source.size(),
                                                   " distinct keys, too few to insert ", row.keys,
                                                   " and query others"));
  }
  WORMHASH_ASSIGN_OR_RETURN(const Shape shape, row.scheme->fit(row.asked, row.keys));
  WORMHASH_RETURN_IF_ERROR(check_memory(shape.bits));
  return Result{row, shape, row.scheme->expected(shape, row.keys)};
}

// Measures `plan.filters` more filters and adds their counts to `result`, unless there is an error.
absl::Status RunFilters(Plan plan, uint64_t seed, support::Control control, Result& result) {
  const std::optional<FilterKind> one_block_of = result.row.one_block_of;
  const uint64_t fitting = one_block_of ? 16 : 8 * UsableMemory() / result.shape.bits;
  control.threads =
      static_cast<int>(std::min({static_cast<uint64_t>(control.threads), fitting, plan.filters}));
  std::vector<std::unique_ptr<Worker>> workers;
  for (int i = 0; i < control.threads; ++i) {
    if (one_block_of) {
      WORMHASH_ASSIGN_OR_RETURN(auto blocks, BlockSampler::Make(*one_block_of, result.shape));
      workers.push_back(std::make_unique<Worker>(result.row, std::move(blocks)));
      continue;
    }
    WORMHASH_ASSIGN_OR_RETURN(auto filter, result.row.scheme->make(result.shape));
    workers.push_back(std::make_unique<Worker>(result.row, std::move(filter)));
  }
  const uint64_t per_task = DivideUp(1 << 16, plan.queries_each + KeysAtOnce(result.row));
  support::ParallelFor(
      control, DivideUp(plan.filters, per_task), [&](size_t thread, uint64_t task) {
        for (uint64_t i = task * per_task; i < std::min(plan.filters, (task + 1) * per_task); ++i) {
          workers[thread]->RunFilter(support::RandomWord(seed, result.tally.filters + i),
                                     plan.queries_each, control);
        }
      });
  for (const auto& worker : workers)
    WORMHASH_RETURN_IF_ERROR(base::About(result.row.scheme->name, worker->status));
  for (const auto& worker : workers) {
    result.tally.Add(worker->tally);
    result.false_negatives += worker->false_negatives;
  }
  return absl::OkStatus();
}

absl::Status Measure(const Settings& settings, uint64_t seed, double alpha,
                     const support::Control& control, Result& result) {
  const Case& row = result.row;
  const auto enough = static_cast<uint64_t>(
      std::clamp(row.wanted_hits / result.expected, 1e6, static_cast<double>(row.query_cap)));
  uint64_t queries = settings.queries.value_or(settings.precision ? 1'000'000 : enough);
  if (settings.precision) queries = std::min(queries, settings.max_queries);
  Plan plan = PlanFilters(row, queries);
  while (true) {
    WORMHASH_RETURN_IF_ERROR(support::OnThreadsThatFit(
        control,
        [&](const support::Control& fitting) { return RunFilters(plan, seed, fitting, result); }));
    result.interval = RateInterval(result.tally, alpha);
    const double half_width = (result.interval.high - result.interval.low) / 2;
    if (!settings.precision || control.stopped() ||
        half_width <= *settings.precision * result.measured())
      break;
    const uint64_t left =
        settings.max_queries - std::min(settings.max_queries, result.tally.queries);
    plan.filters = std::min(result.tally.filters, left / plan.queries_each);
    result.hit_query_cap = plan.filters == 0;
    if (result.hit_query_cap) break;
  }
  result.verdict =
      result.false_negatives > 0 ? Verdict::kWorse : Judge(result.interval, result.expected);
  return absl::OkStatus();
}

}  // namespace

double Result::measured() const {
  return static_cast<double>(tally.hits) / static_cast<double>(tally.queries);
}

bool Result::goes_against_library() const {
  if (!row.scheme->shipped) return false;
  return false_negatives > 0 || (row.source.is_hashed() && (verdict == Verdict::kWorse ||
                                                            interval.low > row.target.value_or(1)));
}

uint64_t OptimalKeys(uint64_t bits, int probes) {
  return std::max<uint64_t>(
      1, static_cast<uint64_t>(std::round(0.693 * static_cast<double>(bits) / probes)));
}

absl::StatusOr<std::vector<Result>> Simulate(const std::vector<Case>& cases,
                                             const Settings& settings,
                                             const support::Control& control) {
  std::vector<Result> results;
  for (const Case& row : cases) {
    WORMHASH_ASSIGN_OR_RETURN(results.emplace_back(Result{row, {}}), Prepare(row));
  }
  // Bonferroni's correction: the allowed error probability is divided equally among the rows.
  const auto rows = static_cast<double>(results.size());
  const double alpha = (1 - settings.confidence) / rows;
  for (size_t i = 0; i < results.size() && !control.stopped(); ++i) {
    const auto done = static_cast<double>(i);
    WORMHASH_RETURN_IF_ERROR(Measure(settings, support::RandomWord(settings.seed, i), alpha,
                                     control.Part(done / rows, (done + 1) / rows), results[i]));
  }
  while (!results.empty() && results.back().tally.filters == 0) results.pop_back();
  return results;
}

}  // namespace wormhash::simulation
