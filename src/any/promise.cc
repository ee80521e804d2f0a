#include "wormhash/promise.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "absl/numeric/bits.h"
#include "absl/strings/str_cat.h"
#include "base/search.h"
#include "wormhash/kind_traits.h"

namespace wormhash {
namespace {

constexpr uint64_t kNeverAgain = UINT64_MAX;

// Returns the most keys that a filter of this shape holds at the rate.
uint64_t Capacity(FilterKind kind, Shape shape, double fp_rate) {
  const auto too_many = [&](uint64_t keys) {
    return ExpectedFpRate(kind, shape, keys).value_or(1) > fp_rate;
  };
  constexpr uint64_t kMostKeys = uint64_t{1} << 62;
  return std::max<uint64_t>(
             base::LeastMeeting(shape.bits / 16, kMostKeys, too_many).value_or(kMostKeys), 1) -
         1;
}

// Returns whether some capacity at this rate gives the shape.
bool SizesTo(FilterKind kind, Shape shape, double fp_rate) {
  const absl::StatusOr<Shape> sized =
      ShapeForCapacity(kind, Capacity(kind, shape, fp_rate), fp_rate, ParquetSizes::kAny);
  if (!sized.ok() || sized->bits != shape.bits) return false;
  // A small blocked filter that was sized for fewer keys than it can hold has fewer probes.
  const bool is_small = shape.bits < 65536 && kind == FilterKind::kBlocked;
  return sized->probes == shape.probes || (is_small && sized->probes > shape.probes);
}

// A filter that was sized for a rate shows it in one of two ways: the capacity that gives its shape
// is a round number, or it holds just that many keys. Returns the chance that the better of those
// signs is a coincidence.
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

// Returns the highest power of ten from 0.01 down that gives the filter's shape, unless the signs
// clearly point to a lower one: a kind with few probe counts has one shape for several rates.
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
  // No rate that would choose so many probes is as high as this one.
  if (rates.empty()) return std::min(0.9, std::ldexp(2, -shape.probes));
  // A size that was rounded up to a power of two says nothing of its capacity.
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
  return {ceiling, true, fp_rate.value_or(ExpectedFpRate(kind, shape, ceiling).value_or(1))};
}

bool CanBeOverfilled(FilterKind kind) {
  return HasTrait(kind, Trait::kInserts) && !HasTrait(kind, Trait::kStoresRepeats);
}

// Returns the number with three significant digits.
double Rounded(double number) {
  if (number <= 0) return 0;
  const double unit = std::pow(10.0, std::floor(std::log10(number)) - 2);
  return std::round(number / unit) * unit;
}

}  // namespace

std::string Overfill::ToString() const {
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
      room_(CanBeOverfilled(filter_.kind()) ? room : kNeverAgain) {}

std::optional<Overfill> PromiseWatch::Check() {
  if (!CanBeOverfilled(filter_.kind())) return std::nullopt;
  if (!promise_) promise_ = PromiseOf(filter_, fp_rate_, keys_at_start_);
  const auto limit = static_cast<double>(promise_->limit);
  // A Bloom filter's count is an estimate, so its error must not cause a warning.
  const double allowed = promise_->is_ceiling ? limit : limit + 3 * std::sqrt(limit) + 1;
  const double keys = filter_.EstimatedKeyCount();
  if (keys > allowed) {
    promise_->current_fp_rate = filter_.CurrentFpRate();
    if (promise_->is_ceiling || promise_->current_fp_rate > promise_->promised_fp_rate) {
      room_ = kNeverAgain;
      return promise_;
    }
  }
  // The checks of a nearly full filter are spaced out, and more so while only repeats come.
  const double least_room =
      keys == keys_at_last_check_ ? std::min(limit, 2 * static_cast<double>(room_)) : limit / 16;
  room_ = static_cast<uint64_t>(std::min(0x1p62, std::max(allowed - keys, least_room)));
  keys_at_last_check_ = keys;
  unchecked_ = 0;
  return std::nullopt;
}

absl::Status CheckShrinkPaidOff(uint64_t earlier_bits, double earlier_fp_rate,
                                const AnyFilterView& shrunk) {
  const uint64_t saved = earlier_bits - std::min(earlier_bits, shrunk.bit_count());
  if (saved == 0 || saved >= earlier_bits / 10) return absl::OkStatus();
  const double fp_rate = shrunk.CurrentFpRate();
  if (fp_rate <= 2 * earlier_fp_rate) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "shrinking saved only ", saved / 8, " of ", earlier_bits / 8,
      " bytes, and raised the false-positive rate from ", Rounded(earlier_fp_rate), " to ",
      Rounded(fp_rate), "; a filter that is this full is better built again from its keys"));
}

}  // namespace wormhash
