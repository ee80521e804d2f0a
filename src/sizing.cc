#include "wormhash/sizing.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "base/word_limits.h"
#include "src/layouts/rules.h"

namespace wormhash {
namespace {

absl::StatusOr<const internal::LayoutRules*> RulesOf(FilterKind kind) {
  if (const internal::LayoutRules* rules = internal::FindRules(kind)) return rules;
  return absl::InvalidArgumentError(absl::StrCat("unknown filter kind ", static_cast<int>(kind)));
}

}  // namespace

absl::StatusOr<Shape> ShapeForCapacity(FilterKind kind, uint64_t keys, double fp_rate,
                                       ParquetSizes sizes) {
  WORMHASH_ASSIGN_OR_RETURN(const auto* rules, RulesOf(kind));
  if (!(fp_rate > 0 && fp_rate < 1)) {
    return absl::InvalidArgumentError(
        absl::StrCat("the false-positive rate must be above 0 and below 1, not ", fp_rate));
  }
  if (const double floor = base::CollisionRate(64, keys); fp_rate <= floor) {
    return absl::InvalidArgumentError(absl::StrCat(
        "a false-positive rate of ", fp_rate, " is below what a 64-bit hash can give: with ", keys,
        " keys, hash collisions alone cause ", floor));
  }
  return rules->ForCapacity(keys, fp_rate, sizes);
}

absl::StatusOr<Shape> ShapeForMemory(FilterKind kind, uint64_t keys, uint64_t bytes,
                                     ParquetSizes sizes) {
  WORMHASH_ASSIGN_OR_RETURN(const auto* rules, RulesOf(kind));
  return rules->ForMemory(keys, std::min(bytes, internal::kMaxBits / 8), sizes);
}

absl::StatusOr<double> ExpectedFpRate(FilterKind kind, Shape shape, uint64_t keys) {
  WORMHASH_ASSIGN_OR_RETURN(const auto* rules, RulesOf(kind));
  WORMHASH_ASSIGN_OR_RETURN(shape, rules->Round(shape));
  return rules->ExpectedRate(shape, keys);
}

}  // namespace wormhash
