#include "cli/promise.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "base/search.h"
#include "cli/output.h"

namespace wormhash::cli {
namespace {

// The most keys that the filter holds at the rate.
uint64_t Capacity(const internal::Spec& spec, double fp_rate) {
  const auto too_many = [&](uint64_t keys) {
    return ExpectedFpRate(spec.kind, spec.shape, keys).value_or(1) > fp_rate;
  };
  return base::LeastMeeting(spec.shape.bits / 16, uint64_t{1} << 62, too_many).value_or(1) - 1;
}

// The default rate, or else the first power of ten that sizes to this shape.
// Failing that, a rate above any that would choose so many probes.
double InferRate(const internal::Spec& spec) {
  for (int digits = 2; digits <= 18; ++digits) {
    const double rate = std::pow(10.0, -digits);
    const absl::StatusOr<Shape> shape =
        ShapeForCapacity(spec.kind, Capacity(spec, rate), rate, ParquetSizes::kAny);
    // A small filter's probes depend on the keys that it was sized for.
    const bool small = spec.shape.bits < 65536 && spec.kind == FilterKind::kBlocked;
    if (shape.ok() && shape->bits == spec.shape.bits &&
        (shape->probes == spec.shape.probes || (small && shape->probes > spec.shape.probes)))
      return rate;
  }
  return std::min(0.9, std::ldexp(2, -spec.shape.probes));
}

}  // namespace

void WarnIfOverfilled(const std::string& path, const internal::Table& table,
                      std::optional<double> fp_rate) {
  if (table.spec().kind == FilterKind::kCuckoo) return;  // It refuses keys instead.
  const double promise = fp_rate ? *fp_rate : InferRate(table.spec());
  const uint64_t capacity = Capacity(table.spec(), promise);
  // Leaves room for the error of the estimate.
  const auto keys = static_cast<double>(capacity);
  if (table.EstimatedKeyCount() <= keys + 3 * std::sqrt(keys) + 1) return;
  const double rate = table.CurrentFpRate();
  if (rate <= promise) return;
  Warn(
      absl::StrFormat("%s is filled past its capacity of %d keys: its false-positive rate is now "
                      "%.3g, not %.3g%s; rebuild it with a larger --capacity",
                      path, capacity, rate, promise,
                      fp_rate ? "" : " (inferred from its shape; --fp sets another)"));
}

}  // namespace wormhash::cli
