// The checks that every kind's Sizing shares.

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/rates/search.h"
#include "wormhash/rates/word_limits.h"
#include "wormhash/store/factory.h"

namespace wormhash::internal {

absl::StatusOr<Shape> Sizing::For(const Request& request) const {
  if (request.bytes) return ForMemory(request.keys, std::min(*request.bytes, kMaxBits / 8));
  WORMHASH_RETURN_IF_ERROR(CheckRate(request.fp_rate, request.keys));
  return ForRate(request.keys, request.fp_rate);
}

double Sizing::RateFromHashWidth(Shape /*shape*/, uint64_t keys) const {
  return rates::CollisionRate(64, keys);
}

absl::Status CheckRate(double fp_rate, uint64_t keys) {
  if (!(fp_rate > 0 && fp_rate < 1)) {
    return absl::InvalidArgumentError(
        absl::StrCat("the false-positive rate must be above 0 and below 1, not ", fp_rate));
  }
  if (const double floor = rates::CollisionRate(64, keys); fp_rate <= floor) {
    return absl::InvalidArgumentError(absl::StrCat(
        "a false-positive rate of ", fp_rate, " is below what a 64-bit hash can give: with ", keys,
        keys == 1 ? " key" : " keys", ", hash collisions alone cause ", floor));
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
  if (shape.probes < 1 || shape.probes > rates::kMaxProbes) {
    return absl::InvalidArgumentError(
        absl::StrCat("probes must be 1 to ", rates::kMaxProbes, ", not ", shape.probes));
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

}  // namespace wormhash::internal
