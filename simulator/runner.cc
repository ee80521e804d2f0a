#include "wormhash/simulator/runner.h"

#if !defined(_WIN32)
#include <unistd.h>
#endif

#include <algorithm>
#include <atomic>
#include <mutex>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/support/random.h"

namespace wormhash::simulation {
namespace {

uint64_t DivideUp(uint64_t a, uint64_t b) { return (a + b - 1) / b; }

struct Plan {
  uint64_t filters;
  uint64_t queries_each;
};

// Divides `queries` among filters. The more filters, the better their variation is measured, but
// each filter takes time to build. As a compromise, a filter gets about 16 queries per key. One
// that has very few keys for its size gets a query for each cache line that must be cleared.
Plan PlanFilters(const Job& job, uint64_t queries) {
  const uint64_t building =
      job.inserts_every_key ? std::max(16 * job.keys, job.trial_bytes / 64) : 0;
  const uint64_t most_each = std::min(std::max<uint64_t>(1024, building), job.absent_keys);
  const uint64_t fewest = std::min<uint64_t>(queries, job.keys > 1'000'000 ? 16 : 64);
  const uint64_t least = std::max(fewest, DivideUp(queries, most_each));
  // Prefers a number of filters that divides `queries` exactly.
  for (uint64_t filters = least; filters < least + std::min<uint64_t>(least, 1 << 20); ++filters) {
    if (queries % filters == 0) return {filters, queries / filters};
  }
  return {least, DivideUp(queries, least)};
}

// Keeps the error of the lowest-numbered filter that failed. Every filter below that one still
// runs, so the error does not depend on the threads' timing.
class FirstFailure {
 public:
  bool IsBefore(uint64_t filter) const { return filter_ < filter; }

  void Record(uint64_t filter, const absl::Status& status) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (IsBefore(filter)) return;
    filter_ = filter;
    status_ = status;
  }

  // This may be called only after the threads have ended.
  const absl::Status& status() const { return status_; }

 private:
  std::mutex mutex_;
  std::atomic<uint64_t> filter_{~uint64_t{0}};
  absl::Status status_;
};

// The state of one thread. The alignment keeps two threads' counts out of one cache line.
struct alignas(64) Worker {
  std::unique_ptr<Trial> trial;
  Tally tally;
  uint64_t false_negatives = 0;
};

// Measures `plan.filters` more filters and adds their counts to `result`, unless there is an error.
absl::Status RunFilters(const Job& job, Plan plan, uint64_t seed, support::Control control,
                        Measurement& result) {
  const uint64_t fitting = std::max<uint64_t>(1, UsableMemory() / job.trial_bytes);
  std::vector<Worker> workers(
      std::min({static_cast<uint64_t>(control.threads), fitting, plan.filters}));
  control.threads = static_cast<int>(workers.size());
  for (Worker& worker : workers) {
    WORMHASH_ASSIGN_OR_RETURN(worker.trial, job.make_trial());
  }
  FirstFailure first;
  const uint64_t inserts = job.inserts_every_key ? job.keys : 0;
  const uint64_t per_task = DivideUp(1 << 16, plan.queries_each + inserts);
  support::ParallelFor(
      control, DivideUp(plan.filters, per_task), [&](size_t thread, uint64_t task) {
        Worker& worker = workers[thread];
        const uint64_t end = std::min(plan.filters, (task + 1) * per_task);
        for (uint64_t i = task * per_task; i < end && !first.IsBefore(i); ++i) {
          const absl::StatusOr<Counts> counts = worker.trial->Run(
              support::RandomWord(seed, result.tally.filters + i), plan.queries_each, control);
          if (control.stopped()) return;
          if (!counts.ok()) return first.Record(i, counts.status());
          worker.tally.AddFilter(counts->false_positives, plan.queries_each);
          worker.false_negatives += counts->false_negatives;
        }
      });
  WORMHASH_RETURN_IF_ERROR(job.name != nullptr ? base::About(job.name, first.status())
                                               : first.status());
  for (const Worker& worker : workers) {
    result.tally.Add(worker.tally);
    result.false_negatives += worker.false_negatives;
  }
  return absl::OkStatus();
}

absl::StatusOr<Measurement> MeasureJob(const Job& job, const Settings& settings, uint64_t seed,
                                       double alpha, const support::Control& control) {
  const auto enough = static_cast<uint64_t>(std::clamp(job.effort.wanted_hits / job.expected, 1e6,
                                                       static_cast<double>(job.effort.query_cap)));
  uint64_t queries = settings.queries.value_or(settings.precision ? 1'000'000 : enough);
  if (settings.precision) queries = std::min(queries, settings.max_queries);
  Plan plan = PlanFilters(job, queries);
  Measurement result;
  while (true) {
    WORMHASH_RETURN_IF_ERROR(
        support::OnThreadsThatFit(control, [&](const support::Control& fitting) {
          return RunFilters(job, plan, seed, fitting, result);
        }));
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
      result.false_negatives > 0 ? Verdict::kWorse : Judge(result.interval, job.expected);
  return result;
}

}  // namespace

double Measurement::measured() const {
  return static_cast<double>(tally.hits) / static_cast<double>(tally.queries);
}

uint64_t UsableMemory() {
#if defined(_WIN32)
  // Windows refuses an allocation that it cannot back, so any limit within the address space works.
  return uint64_t{1} << 46;
#else
  return static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) *
         static_cast<uint64_t>(sysconf(_SC_PAGESIZE)) / 10 * 9;
#endif
}

absl::Status CheckMemoryForBits(uint64_t bits) {
  if (bits / 8 <= UsableMemory()) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      bits, " bits need more memory than this machine has; bits may be 1 to ", 8 * UsableMemory()));
}

absl::StatusOr<std::vector<Measurement>> Measure(const std::vector<Job>& jobs,
                                                 const Settings& settings,
                                                 const support::Control& control) {
  // Bonferroni's correction: the allowed error probability is divided equally among the jobs.
  const auto count = static_cast<double>(jobs.size());
  const double alpha = (1 - settings.confidence) / count;
  std::vector<Measurement> results;
  for (size_t i = 0; i < jobs.size() && !control.stopped(); ++i) {
    const auto done = static_cast<double>(i);
    WORMHASH_ASSIGN_OR_RETURN(
        const Measurement result,
        MeasureJob(jobs[i], settings,
                   support::RandomWord(settings.seed, jobs[i].stream.value_or(i)), alpha,
                   control.Part(done / count, (done + 1) / count)));
    if (result.tally.filters > 0) results.push_back(result);
  }
  return results;
}

}  // namespace wormhash::simulation
