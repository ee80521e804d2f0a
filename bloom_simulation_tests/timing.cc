#include "wormhash/bloom_simulation_tests/timing.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <memory>

#include "wormhash/base/status.h"

namespace wormhash::simulation {
namespace {

using Clock = std::chrono::steady_clock;

constexpr size_t kRounds = 7;
// A round times at least this many different keys, which is too many for a branch predictor to
// learn.
constexpr uint64_t kTimedKeys = 1 << 19;
constexpr size_t kKeysAtOnce = 4096;

// Adds up the time of the calls that it makes.
class Stopwatch {
 public:
  template <typename Work>
  absl::Status Time(Work work) {
    const Clock::time_point start = Clock::now();
    absl::Status status = work();
    total_ += Clock::now() - start;
    return status;
  }

  double nanoseconds() const { return std::chrono::duration<double, std::nano>(total_).count(); }

 private:
  Clock::duration total_{};
};

// Times one row once.
class Round {
 public:
  Round(const Result& result, SchemeFilter& filter, const support::Control& control)
      : row_(result.row), bits_(result.shape.bits), filter_(filter), control_(control) {}

  // Returns the nanoseconds of an insert into a filter that starts empty, and leaves the filter
  // full.
  absl::StatusOr<double> TimeInserts() {
    // Clearing a large filter takes a while, which limits how often it is filled.
    const uint64_t fills = kTimedKeys / std::max(row_.keys, bits_ / 4096) + 1;
    // A few inserts take less time than reading the clock, so small filters are timed in groups.
    const uint64_t group = std::clamp<uint64_t>(kKeysAtOnce / 4 / row_.keys, 1, fills);
    Stopwatch filling;
    Stopwatch clearing;
    uint64_t inserts = 0;
    for (uint64_t done = 0; done < fills; done += group, inserts += group * row_.keys) {
      WORMHASH_RETURN_IF_ERROR(group > 1 ? FillMany(/*seed=*/done, group, filling, clearing)
                                         : FillOne(/*seed=*/done, filling));
    }
    return std::max(0.0, filling.nanoseconds() - clearing.nanoseconds()) /
           static_cast<double>(inserts);
  }

  // Returns the nanoseconds of a query for an absent key.
  absl::StatusOr<double> TimeQueries() {
    Stopwatch querying;
    std::array<bool, kKeysAtOnce> answers{};
    for (uint64_t done = 0; done < kTimedKeys; done += kKeysAtOnce) {
      // The keys of a short file would repeat, but another seed gives them other hashes.
      row_.source.Fill(~done, 0, absl::MakeSpan(hashes_));
      WORMHASH_RETURN_IF_ERROR(
          querying.Time([&] { return filter_.Query(hashes_, answers.data()); }));
    }
    return querying.nanoseconds() / kTimedKeys;
  }

 private:
  absl::Status FillOne(uint64_t seed, Stopwatch& filling) {
    filter_.Clear();
    for (uint64_t done = 0; done < row_.keys && !control_.stopped(); done += kKeysAtOnce) {
      const auto some = absl::MakeSpan(hashes_).subspan(0, row_.keys - done);
      row_.source.Fill(seed, done, some);
      WORMHASH_RETURN_IF_ERROR(filling.Time([&] { return filter_.Insert(some); }));
    }
    return filling.Time([&] { return filter_.Finish(); });
  }

  // The time of `filling` includes clearing the filter `count` times, which `clearing` times alone.
  absl::Status FillMany(uint64_t seed, uint64_t count, Stopwatch& filling, Stopwatch& clearing) {
    const auto keys_of = [&](uint64_t i) {
      return absl::MakeSpan(hashes_).subspan(i * row_.keys, row_.keys);
    };
    for (uint64_t i = 0; i < count; ++i) row_.source.Fill(seed + i, 0, keys_of(i));
    WORMHASH_RETURN_IF_ERROR(clearing.Time([&] {
      for (uint64_t i = 0; i < count; ++i) filter_.Clear();
      return absl::OkStatus();
    }));
    return filling.Time([&] {
      for (uint64_t i = 0; i < count; ++i) {
        filter_.Clear();
        WORMHASH_RETURN_IF_ERROR(filter_.Insert(keys_of(i)));
        WORMHASH_RETURN_IF_ERROR(filter_.Finish());
      }
      return absl::OkStatus();
    });
  }

  const Case& row_;
  uint64_t bits_;
  SchemeFilter& filter_;
  const support::Control& control_;
  std::array<uint64_t, kKeysAtOnce> hashes_{};
};

double Median(std::array<double, kRounds> times) {
  std::sort(times.begin(), times.end());
  return times[kRounds / 2];
}

}  // namespace

absl::Status CheckCanBeTimed(const std::vector<Case>& cases) {
  for (const Case& row : cases) {
    if (row.one_block_of) {
      return absl::InvalidArgumentError(
          "this experiment fills only one block of each filter, so it cannot be timed");
    }
  }
  return absl::OkStatus();
}

absl::Status TimeRows(std::vector<Result>& results, const support::Control& control) {
  std::vector<std::array<double, kRounds>> inserts(results.size());
  std::vector<std::array<double, kRounds>> queries(results.size());
  const size_t turns = kRounds * results.size();
  for (size_t turn = 0; turn < turns && !control.stopped(); ++turn) {
    if (control.progress) control.progress(static_cast<double>(turn) / static_cast<double>(turns));
    const size_t i = turn % results.size();
    const Result& result = results[i];
    WORMHASH_ASSIGN_OR_RETURN(const std::unique_ptr<SchemeFilter> filter,
                              result.row.scheme->make(result.shape, Calls::kKeyByKey));
    Round round(result, *filter, control);
    WORMHASH_ASSIGN_OR_RETURN(inserts[i][turn / results.size()], round.TimeInserts());
    WORMHASH_ASSIGN_OR_RETURN(queries[i][turn / results.size()], round.TimeQueries());
  }
  if (control.stopped()) return absl::OkStatus();
  for (size_t i = 0; i < results.size(); ++i)
    results[i].speed = Speed{Median(inserts[i]), Median(queries[i])};
  return absl::OkStatus();
}

}  // namespace wormhash::simulation
