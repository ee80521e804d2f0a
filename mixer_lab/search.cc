#include "wormhash/mixer_lab/search.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <random>

#include "wormhash/base/status.h"
#include "wormhash/mixer_lab/avalanche.h"

namespace wormhash::lab {
namespace {

// Each candidate first gets a quick test (the sieve) on 1/64 as many inputs as the full test.
constexpr int kLog2SieveSaving = 6;

void MutateStep(MixStep& step, std::mt19937_64& random) {
  if (step.op == MixStep::kMultiply || step.op == MixStep::kXor) {
    const bool afresh = random() % 4 == 0;
    step.constant ^= afresh ? random() << 1 : uint64_t{2} << (random() % 63);
    return;
  }
  const MixStep old = step;
  int& distance = step.b != 0 && random() % 2 == 0 ? step.b : step.a;
  const int change = static_cast<int>(random() % 8) - 4;
  distance = std::clamp(distance + (change < 0 ? change : change + 1), 1, 63);
  if (step.a == step.b) step = old;
}

Mixer Mutate(Mixer mixer, std::mt19937_64& random) {
  do {
    MutateStep(mixer.steps[random() % mixer.steps.size()], random);
  } while (random() % 3 == 0);
  return mixer;
}

}  // namespace

absl::StatusOr<SearchResult> SearchMixers(const Mixer& start, const SearchOptions& options,
                                          const support::Control& control) {
  const auto began = std::chrono::steady_clock::now();
  const auto elapsed = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  };
  const auto score = [&](const Mixer& mixer,
                         const AvalancheOptions& test) -> absl::StatusOr<double> {
    WORMHASH_ASSIGN_OR_RETURN(const Avalanche avalanche,
                              MeasureAvalanche(mixer, test, {control.threads, nullptr, nullptr}));
    return avalanche.statistic;
  };
  // Evensen's published test uses the inputs from index 0 on. Those inputs are held out for the
  // final report, so the search uses the inputs from index 2^48 on.
  const AvalancheOptions held_out{options.order, options.log2_samples};
  AvalancheOptions full = held_out;
  full.first = uint64_t{1} << 48;
  AvalancheOptions sieve = full;
  sieve.log2_samples =
      std::max(std::min(7, full.log2_samples), full.log2_samples - kLog2SieveSaving);

  SearchResult result{start};
  WORMHASH_ASSIGN_OR_RETURN(result.start_statistic, score(start, held_out));
  const double full_test_seconds = elapsed();
  WORMHASH_ASSIGN_OR_RETURN(result.searched_statistic, score(start, full));
  std::mt19937_64 random(options.seed);
  // The loop stops early enough to leave time for one more full test and the final held-out test.
  while (result.candidates < options.max_candidates &&
         elapsed() + 2 * full_test_seconds < options.seconds && !control.stopped()) {
    if (control.progress) control.progress(elapsed() / options.seconds);
    const Mixer candidate = Mutate(result.best, random);
    ++result.candidates;
    // Drops the candidate if it scores worse than the best mixer in the quick test, allowing 0.02
    // for noise. The best mixer's quick score is scaled down from its full score, since
    // `statistic - 1` is proportional to the number of samples.
    const double best_at_sieve =
        1 + std::ldexp(result.searched_statistic - 1, sieve.log2_samples - full.log2_samples);
    WORMHASH_ASSIGN_OR_RETURN(const double rough, score(candidate, sieve));
    if (rough > best_at_sieve + 0.02) continue;
    ++result.full_tests;
    WORMHASH_ASSIGN_OR_RETURN(const double statistic, score(candidate, full));
    if (statistic >= result.searched_statistic) continue;
    ++result.improvements;
    result.best = candidate;
    result.searched_statistic = statistic;
  }
  WORMHASH_ASSIGN_OR_RETURN(result.statistic, score(result.best, held_out));
  return result;
}

}  // namespace wormhash::lab
