#include "wormhash/sizing.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "base/search.h"
#include "base/status.h"
#include "base/word_limits.h"
#include "src/core/factory.h"

namespace wormhash {
namespace internal {

absl::Status CheckRate(double fp_rate, uint64_t keys) {
  if (!(fp_rate > 0 && fp_rate < 1)) {
    return absl::InvalidArgumentError(
        absl::StrCat("the false-positive rate must be above 0 and below 1, not ", fp_rate));
  }
  if (const double floor = base::CollisionRate(64, keys); fp_rate <= floor) {
    return absl::InvalidArgumentError(absl::StrCat(
        "a false-positive rate of ", fp_rate, " is below what a 64-bit hash can give: with ", keys,
        " keys, hash collisions alone cause ", floor));
  }
  return absl::OkStatus();
}

absl::Status CheckBits(uint64_t bits, uint64_t least, uint64_t most) {
  if (bits < least) {
    return absl::InvalidArgumentError(
        absl::StrCat(bits, " bits are too few: the smallest filter of this kind has ", least));
  }
  if (bits > most) {
    return absl::InvalidArgumentError(
        absl::StrCat(bits, " bits are too many: the largest size of this kind is ", most));
  }
  return absl::OkStatus();
}

absl::Status CheckBloomProbes(Shape shape) {
  if (shape.probes < 1 || shape.probes > base::kMaxProbes) {
    return absl::InvalidArgumentError(
        absl::StrCat("probes must be 1 to ", base::kMaxProbes, ", not ", shape.probes));
  }
  if (shape.fingerprint_bits != 0)
    return absl::InvalidArgumentError("only a cuckoo filter has fingerprint bits");
  return absl::OkStatus();
}

absl::Status CheckBudget(uint64_t bytes, uint64_t least) {
  if (bytes >= least) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      "a memory budget of ", bytes, " bytes is too small: this filter needs at least ", least));
}

absl::Status TooLarge(uint64_t keys, double fp_rate) {
  return absl::InvalidArgumentError(absl::StrCat(
      keys, " keys at a rate of ", fp_rate, " need more bits than the largest size of this kind"));
}

}  // namespace internal

namespace {

absl::StatusOr<const internal::Sizing*> SizingOf(FilterKind kind) {
  if (const internal::KindRow* row = internal::FindRow(kind)) return &row->factory().sizing();
  return internal::CheckType({kind, {}});
}

}  // namespace

std::vector<FilterKind> FilterKinds() {
  std::vector<FilterKind> kinds;
  for (const internal::KindRow& row : internal::KindRows()) kinds.push_back(row.kind);
  return kinds;
}

std::string KindName(FilterKind kind) {
  const internal::KindRow* row = internal::FindRow(kind);
  return row == nullptr ? "" : row->name;
}

absl::StatusOr<FilterKind> KindNamed(std::string_view name) {
  std::vector<std::string> names;
  for (const internal::KindRow& row : internal::KindRows()) {
    if (row.name == name) return row.kind;
    names.emplace_back(row.name);
  }
  return absl::InvalidArgumentError(absl::StrCat("unknown kind '", std::string(name),
                                                 "'; choose from ", absl::StrJoin(names, ", ")));
}

absl::StatusOr<Shape> ShapeForCapacity(FilterKind kind, uint64_t keys, double fp_rate,
                                       ParquetSizes sizes) {
  WORMHASH_ASSIGN_OR_RETURN(const auto* sizing, SizingOf(kind));
  WORMHASH_RETURN_IF_ERROR(internal::CheckRate(fp_rate, keys));
  return sizing->ForCapacity(keys, fp_rate, sizes);
}

absl::StatusOr<Shape> ShapeForMemory(FilterKind kind, uint64_t keys, uint64_t bytes,
                                     ParquetSizes sizes) {
  WORMHASH_ASSIGN_OR_RETURN(const auto* sizing, SizingOf(kind));
  return sizing->ForMemory(keys, std::min(bytes, internal::kMaxBits / 8), sizes);
}

absl::StatusOr<uint64_t> WordCount(FilterKind kind, Shape shape) {
  WORMHASH_ASSIGN_OR_RETURN(const auto* sizing, SizingOf(kind));
  WORMHASH_ASSIGN_OR_RETURN(shape, sizing->Round(shape));
  return sizing->WordCount(shape);
}

absl::StatusOr<double> ExpectedFpRate(FilterKind kind, Shape shape, uint64_t keys) {
  WORMHASH_ASSIGN_OR_RETURN(const auto* sizing, SizingOf(kind));
  WORMHASH_ASSIGN_OR_RETURN(shape, sizing->Round(shape));
  return sizing->ExpectedRate(shape, keys);
}

}  // namespace wormhash
