#include "wormhash/codes/code_store.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/traits/kind_table.h"

namespace wormhash::internal::codes {

absl::StatusOr<int> CodeSizing::CodeBitsFor(uint64_t ceiling, double fp_rate) const {
  WORMHASH_RETURN_IF_ERROR(CheckRate(fp_rate, 0));
  if (ceiling == 0) return absl::InvalidArgumentError("the ceiling must be at least one key");
  const auto most_keys = [&](int bits) { return static_cast<uint64_t>(std::ldexp(fp_rate, bits)); };
  const int most_bits = 64 - tag_bits_;
  for (int bits = kLeastCodeBits; bits <= most_bits; ++bits) {
    if (ceiling <= most_keys(bits)) return bits;
  }
  const uint64_t highest = most_keys(most_bits);
  return absl::InvalidArgumentError(absl::StrCat(
      tag_bits_ == 0 ? "a 64-bit hash" : AFilterOf(kind_), " cannot keep a false-positive rate of ",
      fp_rate, " up to a ceiling of ", ceiling, " keys; ",
      highest == 0 ? "no ceiling is low enough" : absl::StrCat("lower the ceiling to ", highest)));
}

absl::StatusOr<Shape> CodeSizing::Round(Shape shape) const {
  if (shape.probes != 1 || shape.fingerprint_bits < kLeastCodeBits ||
      shape.fingerprint_bits > 64 - tag_bits_) {
    return absl::InvalidArgumentError(absl::StrCat(AFilterOf(kind_), " has 1 probe, and 8 to ",
                                                   64 - tag_bits_, " fingerprint bits"));
  }
  WORMHASH_RETURN_IF_ERROR(CheckBits(shape.bits, EmptyShape(0).bits, kMaxBits));
  shape.bits -= shape.bits % 64;
  return shape;
}

absl::StatusOr<Shape> CodeSizing::ForRate(uint64_t keys, double fp_rate) const {
  WORMHASH_ASSIGN_OR_RETURN(const int code_bits,
                            CodeBitsFor(std::max(keys, kDefaultCeiling), fp_rate));
  if (keys > kMaxBits / 64) return TooLarge(keys, fp_rate);
  return Estimate(keys, code_bits, /*padding=*/63);
}

absl::StatusOr<Shape> CodeSizing::ForMemory(uint64_t keys, uint64_t bytes) const {
  Shape shape;
  for (int code_bits = 64 - tag_bits_; code_bits >= kLeastCodeBits; --code_bits) {
    shape = Estimate(std::min(keys, kMaxBits / 64), code_bits, /*padding=*/126);
    if (shape.bits / 8 <= bytes) break;
  }
  WORMHASH_RETURN_IF_ERROR(CheckBudget(bytes, shape.bits / 8));
  return shape;
}

double CodeSizing::ExpectedRate(Shape shape, uint64_t keys) const {
  return -std::expm1(static_cast<double>(keys) *
                     std::log1p(-std::ldexp(1, -shape.fingerprint_bits)));
}

// Estimates the serialized size of a filter with `keys` keys. `padding` is the number of bits that
// each page is assumed to waste by rounding up to whole words.
Shape CodeSizing::Estimate(uint64_t keys, int code_bits, uint64_t padding) const {
  Shape shape = EmptyShape(code_bits);
  if (keys == 0) return shape;
  const int depth = DepthFor(keys, code_bits);
  const auto width = static_cast<uint64_t>(code_bits + tag_bits_ - kBucketBits - depth);
  const uint64_t bits = keys * (width + 1) + ((64 + kBuckets + padding) << depth);
  shape.bits += (bits + 63) / 64 * 64 - 64;  // EmptyShape() has counted one index entry.
  return shape;
}

MadeStore CodeFactory::Create(const Spec& spec) const {
  if (spec.ceiling == 0) return sizing_.CodeBitsFor(0, 0.5).status();
  return CreateEmpty(spec);
}

MadeStore CodeFactory::Over(const Spec& spec, absl::Span<uint64_t> /*words*/) const {
  return absl::FailedPreconditionError(
      AFilterOf(spec.kind) + " cannot live in the caller's memory; view its bytes there instead");
}

absl::StatusOr<Spec> CodeFactory::SpecFor(Spec spec, const Request& request) const {
  if (request.bytes) {
    spec.ceiling = std::max<uint64_t>(request.keys, 1);
    return Factory::SpecFor(spec, request);
  }
  spec.ceiling = std::max(spec.ceiling, request.keys);
  WORMHASH_ASSIGN_OR_RETURN(const int code_bits,
                            sizing_.CodeBitsFor(spec.ceiling, request.fp_rate));
  spec.shape = sizing_.EmptyShape(code_bits);
  return spec;
}

double CodeStore::CurrentRate() const {
  return std::min(1.0, std::ldexp(KeyCount(), -spec_.shape.fingerprint_bits));
}

}  // namespace wormhash::internal::codes
