#include "wormhash/promise.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "absl/numeric/bits.h"
#include "absl/strings/str_cat.h"
#include "wormhash/kind_traits.h"
#include "wormhash/rates/search.h"
#include "wormhash/store/factory.h"
#include "wormhash/system/memory.h"

namespace wormhash {
namespace {

constexpr uint64_t kNeverAgain = UINT64_MAX;
constexpr size_t kLineWords = 8;
constexpr size_t kSampledLines = 256;

// Returns the sizing formulas for `kind`. This file avoids the public sizing functions, because
// they return an error if memory runs out, and an error here is taken to mean an invalid shape.
const internal::Sizing& SizesOfKind(FilterKind kind) {
  return internal::FindFactory(kind)->sizing();
}

// Returns the expected false-positive rate with `keys` keys, or 1 if `shape` is invalid for `kind`.
double RateOfShape(FilterKind kind, Shape shape, uint64_t keys) {
  const absl::StatusOr<Shape> valid = SizesOfKind(kind).Round(shape);
  return valid.ok() ? SizesOfKind(kind).ExpectedRate(*valid, keys) : 1;
}

// Returns the most keys that a filter of this shape can hold without exceeding `fp_rate`.
uint64_t Capacity(FilterKind kind, Shape shape, double fp_rate) {
  const auto too_many = [&](uint64_t keys) { return RateOfShape(kind, shape, keys) > fp_rate; };
  constexpr uint64_t kMostKeys = uint64_t{1} << 62;
  return std::max<uint64_t>(
             rates::LeastMeeting(shape.bits / 16, kMostKeys, too_many).value_or(kMostKeys), 1) -
         1;
}

// Returns whether sizing a filter for `fp_rate` gives `shape` for some number of keys.
bool SizesTo(FilterKind kind, Shape shape, double fp_rate) {
  const absl::StatusOr<Shape> sized = SizesOfKind(kind).For(
      {Capacity(kind, shape, fp_rate), fp_rate, std::nullopt, ParquetSizes::kAny});
  if (!sized.ok() || sized->bits != shape.bits) return false;
  // Sizing a small blocked filter for fewer keys can give the same bit count, but fewer probes.
  const bool is_small = shape.bits < 65536 && kind == FilterKind::kBlocked;
  return sized->probes == shape.probes || (is_small && sized->probes > shape.probes);
}

// Returns the probability that `shape` matches `fp_rate` only by coincidence. At that rate, a range
// of key counts gives this shape. The match is unlikely to be a coincidence if the range contains a
// round number, or if `keys`, the actual key count, is near the top of the range.
double ChanceOfCoincidence(FilterKind kind, Shape shape, double fp_rate, double keys) {
  const uint64_t most = Capacity(kind, shape, fp_rate);
  --shape.bits;
  const uint64_t too_few = std::min(most, Capacity(kind, shape, fp_rate));
  if (too_few == most) return 1;
  uint64_t roundness = absl::bit_floor(most ^ too_few);
  for (uint64_t power = 10; most / power != too_few / power; power *= 10)
    roundness = std::max(roundness, power);
  const auto width = static_cast<double>(most - too_few);
  const double margin = width + 1.5 * std::sqrt(static_cast<double>(most));
  const bool is_full = std::fabs(keys - static_cast<double>(most)) <= margin;
  return std::min(width / static_cast<double>(roundness),
                  is_full ? 2 * margin / static_cast<double>(most) : 1);
}

// Guesses the false-positive rate that the filter was sized for, from among 0.01, 0.001 and so on.
// If several rates give this shape, as happens for kinds with few probe counts, returns the highest
// rate unless ChanceOfCoincidence() clearly favours a lower one.
double InferRate(FilterKind kind, Shape shape, double keys) {
  std::vector<double> rates;
  for (int digits = 2; digits <= (rates.empty() ? 18 : 9); ++digits) {
    const double rate = std::pow(10.0, -digits);
    if (SizesTo(kind, shape, rate)) {
      rates.push_back(rate);
    } else if (!rates.empty()) {
      break;
    }
  }
  // No power of ten gives this shape, so return an upper bound on the rate. A filter gets `probes`
  // probes only if it was sized for a rate below 2^(1 - probes).
  if (rates.empty()) return std::min(0.9, std::ldexp(2, -shape.probes));
  // A size that is a power of two may have been rounded up, so it gives no clue to the capacity.
  if (rates.size() == 1 || absl::has_single_bit(shape.bits)) return rates[0];
  double best = rates[0];
  double least_chance = std::min(0.05 / static_cast<double>(rates.size() - 1),
                                 ChanceOfCoincidence(kind, shape, best, keys));
  for (size_t i = 1; i < rates.size(); ++i) {
    const double chance = ChanceOfCoincidence(kind, shape, rates[i], keys);
    if (chance >= least_chance) continue;
    best = rates[i];
    least_chance = chance;
  }
  return best;
}

Overfill PromiseOf(const AnyFilterView& filter, std::optional<double> fp_rate, double keys) {
  const FilterKind kind = filter.kind();
  const Shape shape = filter.shape();
  if (!HasTrait(kind, Trait::kGrows)) {
    const double rate = fp_rate ? *fp_rate : InferRate(kind, shape, keys);
    return {Capacity(kind, shape, rate), false, rate};
  }
  const uint64_t ceiling = filter.type().ceiling;
  const uint64_t capacity = fp_rate ? Capacity(kind, shape, *fp_rate) : ceiling;
  if (capacity < ceiling) return {capacity, false, *fp_rate};
  return {ceiling, true, fp_rate.value_or(RateOfShape(kind, shape, ceiling))};
}

bool CanBeOverfilled(FilterKind kind) {
  return HasTrait(kind, Trait::kInserts) && !HasTrait(kind, Trait::kStoresRepeats);
}

struct Sample {
  bool looks_crowded = false;
  double keys = 0;  // The filter's number of keys, extrapolated from the sample.
};

// Samples a Bloom filter's cache lines, to judge whether its `keys` keys are crowded into one part.
// The filter looks crowded if one cache line, or one sixteenth of the filter, has far more than its
// share of set bits. It also looks crowded if the whole sample has far too few set bits.
Sample SampleOf(const AnyFilterView& filter, double keys, size_t most_lines = kSampledLines) {
  constexpr size_t kParts = 16;
  const absl::Span<const uint64_t> words = filter.words();
  const size_t lines = words.size() / kLineWords;
  const size_t sampled = std::min(lines, most_lines) / kParts * kParts;
  if (sampled == 0) return {};
  const double spacing = static_cast<double>(lines) / static_cast<double>(sampled);
  double all_bits = 0;
  double most_in_part = 0;
  int most_in_line = 0;
  for (size_t part = 0, i = 0; part < kParts; ++part) {
    double in_part = 0;
    for (const size_t end = i + sampled / kParts; i < end; ++i) {
      const uint64_t* const line =
          words.data() + kLineWords * static_cast<size_t>(static_cast<double>(i) * spacing);
      int in_line = 0;
      for (size_t word = 0; word < kLineWords; ++word)
        in_line += line[word] == 0 ? 0 : absl::popcount(line[word]);
      most_in_line = std::max(most_in_line, in_line);
      in_part += in_line;
    }
    most_in_part = std::max(most_in_part, in_part);
    all_bits += in_part;
  }
  const double probes = filter.probe_count();
  const double expected_keys = std::min(keys / spacing, static_cast<double>(sampled));
  const bool looks_crowded =
      most_in_line > 2 * all_bits / static_cast<double>(sampled) + std::max(256.0, 12 * probes) ||
      most_in_part > 2 * all_bits / kParts + 30 * probes ||
      (expected_keys >= 32 && all_bits / probes < expected_keys / 8);
  constexpr double kLineBits = 64 * kLineWords;
  const double share_set = all_bits / kLineBits / static_cast<double>(sampled);
  return {looks_crowded, -std::log1p(-share_set) * kLineBits * static_cast<double>(lines) / probes};
}

// Rounds `number` to three significant digits.
double Rounded(double number) {
  if (number <= 0) return 0;
  const double unit = std::pow(10.0, std::floor(std::log10(number)) - 2);
  return std::round(number / unit) * unit;
}

}  // namespace

std::string Overfill::ToString() const {
  if (is_crowded) {
    return absl::StrCat(
        "has its keys crowded into one part, so its false-positive rate is now at least ",
        Rounded(current_fp_rate), ", not ", Rounded(promised_fp_rate),
        ". That happens to keys that were sharded by the filter's own hash; give the "
        "sharding or the filter another seed");
  }
  const std::string state =
      absl::StrCat(limit, " keys: its false-positive rate is now ", Rounded(current_fp_rate));
  if (is_ceiling)
    return absl::StrCat("has passed its ceiling of ", state, ", and rises with each key");
  return absl::StrCat("is filled past its capacity of ", state, ", not ",
                      Rounded(promised_fp_rate));
}

PromiseWatch::PromiseWatch(AnyFilterView filter, std::optional<double> fp_rate, uint64_t room)
    : filter_(std::move(filter)),
      fp_rate_(fp_rate),
      keys_at_start_(fp_rate || !CanBeOverfilled(filter_.kind()) ? 0 : filter_.EstimatedKeyCount()),
      room_(CanBeOverfilled(filter_.kind()) ? room : kNeverAgain) {
  PlanSample(/*looks_crowded=*/false);
}

// Schedules the next sample of the filter for when the number of inserts has doubled, or sooner if
// the last sample looked crowded.
void PromiseWatch::PlanSample(bool looks_crowded) {
  const uint64_t lines = filter_.words().size() / kLineWords;
  const uint64_t inserts = checked_ + unchecked_;
  const uint64_t step =
      std::max<uint64_t>(looks_crowded ? inserts / 8 : std::max(inserts, lines / 8), 256);
  due_ = lines == 0 || room_ == kNeverAgain ? room_ : std::min(room_, unchecked_ + step);
}

std::optional<Overfill> PromiseWatch::Check() WORMHASH_TRY {
  if (!CanBeOverfilled(filter_.kind())) return std::nullopt;
  if (unchecked_ > due_ && unchecked_ <= room_) {
    // By the inserts reported to Count(), the filter still has room. But some inserts may have gone
    // unreported, so skip the full check only if a sample of the filter agrees.
    const Sample sample = SampleOf(filter_, static_cast<double>(checked_ + unchecked_));
    const double fitting = std::max(keys_at_last_check_, 0.0) + static_cast<double>(room_);
    if (!sample.looks_crowded && sample.keys < 0.95 * fitting) {
      PlanSample(/*looks_crowded=*/false);
      return std::nullopt;
    }
  }
  if (!promise_) promise_ = PromiseOf(filter_, fp_rate_, keys_at_start_);
  const auto limit = static_cast<double>(promise_->limit);
  // A Bloom filter's key count is only an estimate, so add a margin to avoid false warnings.
  const double allowed = promise_->is_ceiling ? limit : limit + 3 * std::sqrt(limit) + 1;
  const double keys = filter_.EstimatedKeyCount();
  // In a nearly empty filter, a sample cannot tell clustered keys from evenly spread keys, so
  // SampleOf() is told to read the whole filter.
  const bool is_sparse =
      keys > 16 && keys < static_cast<double>(filter_.words().size()) / kLineWords / 8;
  const bool looks_crowded =
      keys <= allowed &&
      SampleOf(filter_, keys, is_sparse ? SIZE_MAX : kSampledLines).looks_crowded;
  if (keys > allowed || looks_crowded) {
    promise_->is_crowded = looks_crowded;
    promise_->current_fp_rate = filter_.CurrentFpRate();
    if (promise_->is_ceiling || promise_->current_fp_rate > promise_->promised_fp_rate) {
      due_ = room_ = kNeverAgain;
      return promise_;
    }
  }
  // Set `room_`, the number of inserts until the next full check, to the filter's spare capacity. A
  // nearly full filter would then be checked too often, so `room_` is at least `limit / 16`. If the
  // recent inserts were all duplicates, the minimum is instead twice the previous `room_`.
  const double least_room =
      keys == keys_at_last_check_ ? std::min(limit, 2 * static_cast<double>(room_)) : limit / 16;
  room_ = static_cast<uint64_t>(std::min(0x1p62, std::max(allowed - keys, least_room)));
  keys_at_last_check_ = keys;
  checked_ += std::exchange(unchecked_, 0);
  PlanSample(looks_crowded);
  return std::nullopt;
}
WORMHASH_CATCH_AND_RETURN(std::nullopt)

absl::Status CheckNotCrowded(const AnyFilterView& filter, double fp_rate) WORMHASH_TRY {
  if (!CanBeOverfilled(filter.kind())) return absl::OkStatus();
  // A filter that was sized for its keys has at least one key per cache line, on average.
  const double least_keys = static_cast<double>(filter.words().size()) / kLineWords;
  if (!SampleOf(filter, least_keys).looks_crowded) return absl::OkStatus();
  const std::optional<Overfill> overfill = PromiseWatch(filter, fp_rate).Check();
  if (!overfill || !overfill->is_crowded) return absl::OkStatus();
  return absl::FailedPreconditionError("the filter " + overfill->ToString());
}
WORMHASH_CATCH_NO_MEMORY

absl::Status CheckShrinkPaidOff(uint64_t earlier_bits, double earlier_fp_rate,
                                const AnyFilterView& shrunk) WORMHASH_TRY {
  const uint64_t saved = earlier_bits - std::min(earlier_bits, shrunk.bit_count());
  if (saved == 0 || saved >= earlier_bits / 10) return absl::OkStatus();
  const double fp_rate = shrunk.CurrentFpRate();
  if (fp_rate <= 2 * earlier_fp_rate) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "shrinking saved only ", saved / 8, " of ", earlier_bits / 8,
      " bytes, and raised the false-positive rate from ", Rounded(earlier_fp_rate), " to ",
      Rounded(fp_rate), "; a filter that is this full is better built again from its keys"));
}
WORMHASH_CATCH_NO_MEMORY

}  // namespace wormhash
