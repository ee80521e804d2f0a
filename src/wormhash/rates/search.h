// Numeric searches that choose a filter's size and its number of probes.

#ifndef WORMHASH_RATES_SEARCH_H_
#define WORMHASH_RATES_SEARCH_H_

#include <algorithm>
#include <cstdint>
#include <optional>

namespace wormhash::rates {

inline constexpr int kMaxProbes = 64;

// Returns the smallest x in [0, limit] for which meets(x) is true, or nullopt if there is none.
// Once meets() is true, it must stay true for larger x. The search starts at `guess`.
template <typename Meets>
std::optional<uint64_t> LeastMeeting(uint64_t guess, uint64_t limit, Meets meets) {
  uint64_t low = 0;  // meets(x) is false for every x below `low`.
  uint64_t high = std::min(guess, limit);
  if (meets(high)) {
    for (uint64_t step = 1; step <= high; step *= 4) {
      if (!meets(high - step)) {
        low = high - step + 1;
        break;
      }
      high -= step;
    }
  } else {
    uint64_t step = 1;
    do {
      if (high == limit) return std::nullopt;
      low = high + 1;
      high += std::min(step, limit - high);
      step *= 4;
    } while (!meets(high));
  }
  while (low < high) {
    const uint64_t middle = low + (high - low) / 2;
    if (meets(middle)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return high;
}

// Returns the number of probes that minimizes rate(probes), searching from `guess`. The rate must
// first fall and then rise as the number of probes grows.
template <typename Rate>
int BestProbes(double guess, Rate rate) {
  int probes = static_cast<int>(std::clamp<double>(guess, 1, kMaxProbes));
  const int start = probes;
  double best = rate(probes);
  for (const int step : {-1, 1}) {
    while (probes + step >= 1 && probes + step <= kMaxProbes) {
      const double next = rate(probes + step);
      if (step < 0 ? next > best : next >= best) break;
      best = next;
      probes += step;
    }
    if (probes != start) break;
  }
  return probes;
}

struct OddShape {
  uint64_t range;
  int probes;
};

// Finds the smallest odd filter size `range`, up to `limit`, such that
// `rate(range, probes) <= fp_rate` for some `probes`. Returns that size and the fewest such probes,
// or nullopt if it finds none. The search starts from `probes_guess` and `range_guess(probes)`.
template <typename Rate, typename RangeGuess>
std::optional<OddShape> LeastOddShape(double fp_rate, uint64_t limit, double probes_guess,
                                      RangeGuess range_guess, Rate rate) {
  const auto least_range = [&](int probes, double guess) -> std::optional<uint64_t> {
    const auto half = LeastMeeting(
        static_cast<uint64_t>(std::min(guess, static_cast<double>(limit)) / 2), (limit - 1) / 2,
        [&](uint64_t x) { return rate(2 * x + 1, probes) <= fp_rate; });
    if (!half) return std::nullopt;
    return 2 * *half + 1;
  };
  int probes = static_cast<int>(std::clamp<double>(probes_guess, 1, kMaxProbes));
  std::optional<uint64_t> range = least_range(probes, range_guess(probes));
  if (!range) return std::nullopt;
  while (*range > 1) {
    const uint64_t smaller = *range - 2;
    const int better = BestProbes(probes, [&](int k) { return rate(smaller, k); });
    if (rate(smaller, better) > fp_rate) break;
    probes = better;
    range = least_range(probes, std::min(range_guess(probes), static_cast<double>(smaller)));
  }
  while (probes > 1 && rate(*range, probes - 1) <= fp_rate) --probes;
  return OddShape{*range, probes};
}

}  // namespace wormhash::rates

#endif  // WORMHASH_RATES_SEARCH_H_
