#include "wormhash/mixer_lab/avalanche.h"

#include <algorithm>
#include <cmath>

#include "absl/numeric/bits.h"
#include "absl/strings/str_cat.h"
#include "wormhash/mixer_lab/flip_counter.h"

namespace wormhash::lab {
namespace {

constexpr uint64_t kPublishedBins[] = {64, 288, 217, 217};
constexpr uint64_t kMaxBins = 1 << 16;

// The number of inputs processed at once. It is small enough that the inputs and the mixer's
// outputs stay in the L1 cache while each pattern of bit flips is tried on them.
constexpr uint64_t kChunk = 1024;

void CountChunk(const Mixer& mixer, const AvalancheOptions& options,
                const std::vector<uint64_t>& masks, uint64_t first, uint64_t count,
                std::vector<FlipCounter>& counters) {
  alignas(64) uint64_t inputs[kChunk];
  alignas(64) uint64_t mixed[kChunk];
  for (uint64_t i = 0; i < count; ++i)
    mixed[i] = inputs[i] = (options.first + first + i) * options.increment;
  mixer.MixAll({mixed, count});
  for (size_t bin = 0; bin < counters.size(); ++bin) {
    for (size_t p = bin; p < masks.size(); p += counters.size()) {
      CountFlips(mixer, {inputs, count}, mixed, options.complement ? ~masks[p] : masks[p],
                 counters[bin]);
    }
  }
}

}  // namespace

std::vector<uint64_t> MasksOfWeight(int weight) {
  std::vector<uint64_t> masks = {0};
  for (int i = 0; i < weight; ++i) {
    std::vector<uint64_t> longer;
    for (const uint64_t mask : masks) {
      for (int bit = 64 - absl::countl_zero(mask); bit < 64; ++bit)
        longer.push_back(mask | uint64_t{1} << bit);
    }
    masks.swap(longer);
  }
  return masks;
}

absl::StatusOr<Avalanche> MeasureAvalanche(const Mixer& mixer, const AvalancheOptions& options,
                                           const support::Control& control) {
  if (options.order < 1 || options.order > 4)
    return absl::InvalidArgumentError("the order must be 1 to 4");
  if (options.log2_samples < 0 || options.log2_samples > 40)
    return absl::InvalidArgumentError("log2 of the samples must be 0 to 40");
  if (options.increment == 0)
    return absl::InvalidArgumentError("an increment of 0 repeats one input");
  const std::vector<uint64_t> masks = MasksOfWeight(options.order);
  const uint64_t bins = options.bins != 0 ? options.bins : kPublishedBins[options.order - 1];
  if (const uint64_t most = std::min<uint64_t>(masks.size(), kMaxBins); bins > most) {
    return absl::InvalidArgumentError(
        absl::StrCat("order ", options.order, " takes 1 to ", most, " bins, not ", bins));
  }

  const uint64_t samples = uint64_t{1} << options.log2_samples;
  const uint64_t chunk = std::min(samples, kChunk);
  std::vector<uint64_t> flips(64 * bins);
  std::vector<std::vector<FlipCounter>> counters;
  absl::Status status = support::OnThreadsThatFit(control, [&](const support::Control& fitting) {
    counters.clear();
    counters.resize(static_cast<size_t>(fitting.threads));
    const bool finished =
        support::ParallelFor(fitting, samples / chunk, [&](size_t thread, uint64_t i) {
          counters[thread].resize(bins);
          CountChunk(mixer, options, masks, i * chunk, chunk, counters[thread]);
        });
    return finished ? absl::OkStatus() : absl::AbortedError("interrupted");
  });
  if (!status.ok()) return status;

  for (std::vector<FlipCounter>& of_thread : counters) {
    for (size_t bin = 0; bin < of_thread.size(); ++bin) {
      of_thread[bin].Flush();
      for (size_t bit = 0; bit < 64; ++bit) flips[64 * bin + bit] += of_thread[bin].totals[bit];
    }
  }
  Avalanche result{0, bins, samples * (masks.size() + 1), {}};
  for (size_t cell = 0; cell < flips.size(); ++cell) {
    const uint64_t masks_in_bin = (masks.size() - cell / 64 + bins - 1) / bins;
    const auto trials = static_cast<double>(samples * masks_in_bin);
    const double z = (2 * static_cast<double>(flips[cell]) - trials) / std::sqrt(trials);
    result.z_scores.push_back(z);
    result.statistic += z * z / static_cast<double>(flips.size());
  }
  return result;
}

}  // namespace wormhash::lab
