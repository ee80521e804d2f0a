#include "wormhash/mixer_lab/weights.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "absl/numeric/bits.h"
#include "wormhash/mixer_lab/avalanche.h"
#include "wormhash/support/random.h"

namespace wormhash::lab {
namespace {

constexpr size_t kChunk = 1024;
constexpr size_t kDifferencesPerTask = 64;

using Histogram = std::array<uint32_t, 65>;

// A chi-squared test of a histogram against Binomial(64, 1/2). Each tail of the distribution is
// pooled into one bin with an expected count of at least 10.
class BinomialFit {
 public:
  explicit BinomialFit(uint64_t samples) {
    expected_[0] = std::ldexp(static_cast<double>(samples), -64);
    for (size_t w = 1; w <= 32; ++w)
      expected_[w] = expected_[w - 1] * static_cast<double>(65 - w) / static_cast<double>(w);
    for (; expected_[edge_] < 10; ++edge_) expected_[edge_ + 1] += expected_[edge_];
  }

  double degrees() const { return static_cast<double>(64 - 2 * edge_); }

  double operator()(Histogram counts) const {
    for (size_t w = 0; w < edge_; ++w) {
      counts[edge_] += counts[w];
      counts[64 - edge_] += counts[64 - w];
    }
    double chi_squared = 0;
    for (size_t w = edge_; w <= 64 - edge_; ++w) {
      const double expected = expected_[std::min(w, 64 - w)];
      chi_squared += (counts[w] - expected) * (counts[w] - expected) / expected;
    }
    return chi_squared / degrees();
  }

 private:
  std::array<double, 33> expected_{};
  size_t edge_ = 0;
};

// Computes each entry of `fits`. All the entries use the same inputs x and share the values of
// mix(x), which halves the calls to the mixer.
void FitDifferences(const Mixer& mixer, uint64_t samples, uint64_t seed, const BinomialFit& fit,
                    absl::Span<WeightFit> fits) {
  std::vector<Histogram> histograms(fits.size());
  uint64_t inputs[kChunk];
  uint64_t mixed[kChunk];
  uint64_t others[kChunk];
  for (uint64_t first = 0; first < samples; first += kChunk) {
    for (size_t i = 0; i < kChunk; ++i) mixed[i] = inputs[i] = support::RandomWord(seed, first + i);
    mixer.MixAll(absl::MakeSpan(mixed));
    for (size_t d = 0; d < fits.size(); ++d) {
      const uint64_t difference = fits[d].difference;
      for (size_t i = 0; i < kChunk; ++i) others[i] = inputs[i] ^ difference;
      mixer.MixAll(absl::MakeSpan(others));
      for (size_t i = 0; i < kChunk; ++i)
        ++histograms[d][static_cast<size_t>(absl::popcount(others[i] ^ mixed[i]))];
    }
  }
  for (size_t d = 0; d < fits.size(); ++d) fits[d].fit = fit(histograms[d]);
}

}  // namespace

std::vector<uint64_t> LowEntropyDifferences() {
  std::set<uint64_t> differences;
  const auto add = [&](uint64_t difference) { differences.insert({difference, ~difference}); };
  for (const int weight : {2, 3}) {
    for (const uint64_t mask : MasksOfWeight(weight)) add(mask);
  }
  for (const uint64_t pattern : {0x1U, 0x3U, 0x5U, 0x7U, 0x11U, 0x55U, 0x5555U}) {
    for (int rotation = 0; rotation < 64; ++rotation) {
      add(internal::RotateRight(pattern, rotation));
      add(internal::ReverseBits(internal::RotateRight(pattern, rotation)));
    }
  }
  return {differences.begin(), differences.end()};
}

absl::StatusOr<Weights> MeasureWeights(const Mixer& mixer, int log2_samples, uint64_t seed,
                                       const support::Control& control) {
  if (log2_samples < 10 || log2_samples > 30)
    return absl::InvalidArgumentError("log2 of the samples must be 10 to 30");
  const uint64_t samples = uint64_t{1} << log2_samples;
  const BinomialFit fit(samples);
  Weights result{0, 0, std::sqrt(2 / fit.degrees()), {}};
  for (const uint64_t difference : LowEntropyDifferences()) result.fits.push_back({difference, 0});

  const uint64_t tasks = (result.fits.size() + kDifferencesPerTask - 1) / kDifferencesPerTask;
  const auto fit_some = [&](size_t /*thread*/, uint64_t task) {
    FitDifferences(
        mixer, samples, support::RandomWord(seed, task), fit,
        absl::MakeSpan(result.fits).subspan(task * kDifferencesPerTask, kDifferencesPerTask));
  };
  absl::Status status = support::OnThreadsThatFit(control, [&](const support::Control& fitting) {
    return support::ParallelFor(fitting, tasks, fit_some) ? absl::OkStatus()
                                                          : absl::AbortedError("interrupted");
  });
  if (!status.ok()) return status;

  const auto count = static_cast<double>(result.fits.size());
  for (const WeightFit& one : result.fits) result.mean += one.fit / count;
  double variance = 0;
  for (const WeightFit& one : result.fits)
    variance += (one.fit - result.mean) * (one.fit - result.mean) / (count - 1);
  result.deviation = std::sqrt(variance);
  std::stable_sort(result.fits.begin(), result.fits.end(),
                   [](const WeightFit& a, const WeightFit& b) { return a.fit > b.fit; });
  return result;
}

}  // namespace wormhash::lab
