#include "cli/filters/promise.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "base/search.h"
#include "cli/output/output.h"

namespace wormhash::cli {
namespace {

// The most keys that the filter holds at the rate.
uint64_t Capacity(const AnyFilter& filter, double fp_rate) {
  const auto too_many = [&](uint64_t keys) {
    return ExpectedFpRate(filter.kind(), filter.shape(), keys).value_or(1) > fp_rate;
  };
  return base::LeastMeeting(filter.shape().bits / 16, uint64_t{1} << 62, too_many).value_or(1) - 1;
}

// The default rate, or else the first power of ten that sizes to this shape.
// Failing that, a rate above any that would choose so many probes.
double InferRate(const AnyFilter& filter) {
  for (int digits = 2; digits <= 18; ++digits) {
    const double rate = std::pow(10.0, -digits);
    const absl::StatusOr<Shape> shape =
        ShapeForCapacity(filter.kind(), Capacity(filter, rate), rate, ParquetSizes::kAny);
    // A small filter's probes depend on the keys that it was sized for.
    const bool small = filter.shape().bits < 65536 && filter.kind() == FilterKind::kBlocked;
    if (shape.ok() && shape->bits == filter.shape().bits &&
        (shape->probes == filter.shape().probes ||
         (small && shape->probes > filter.shape().probes)))
      return rate;
  }
  return std::min(0.9, std::ldexp(2, -filter.shape().probes));
}

void WarnIfPastCeiling(const std::string& path, const AnyFilter& filter) {
  const uint64_t ceiling = filter.type().ceiling;
  if (filter.EstimatedKeyCount() <= static_cast<double>(ceiling)) return;
  Warn(
      absl::StrFormat("%s has passed its ceiling of %d keys: its false-positive rate is now %.3g, "
                      "and rises with each key; rebuild it with a larger --ceiling",
                      path, ceiling, filter.CurrentFpRate()));
}

}  // namespace

uint64_t CapacityOf(const AnyFilter& filter, std::optional<double> fp_rate) {
  if (filter.kind() == FilterKind::kGrowing) return filter.type().ceiling;
  return Capacity(filter, fp_rate ? *fp_rate : InferRate(filter));
}

void WarnIfOverfilled(const std::string& path, const AnyFilter& filter,
                      std::optional<double> fp_rate) {
  // These refuse keys instead.
  if (filter.kind() == FilterKind::kCuckoo || filter.kind() == FilterKind::kRibbon) return;
  if (filter.kind() == FilterKind::kGrowing) return WarnIfPastCeiling(path, filter);
  const double promise = fp_rate ? *fp_rate : InferRate(filter);
  const uint64_t capacity = Capacity(filter, promise);
  // Leaves room for the error of the estimate.
  const auto keys = static_cast<double>(capacity);
  if (filter.EstimatedKeyCount() <= keys + 3 * std::sqrt(keys) + 1) return;
  const double rate = filter.CurrentFpRate();
  if (rate <= promise) return;
  Warn(
      absl::StrFormat("%s is filled past its capacity of %d keys: its false-positive rate is now "
                      "%.3g, not %.3g%s; rebuild it with a larger --capacity",
                      path, capacity, rate, promise,
                      fp_rate ? "" : " (inferred from its shape; --fp sets another)"));
}

}  // namespace wormhash::cli
