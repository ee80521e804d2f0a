// A growing filter's shape is its stored size and the bits of a code. The size follows
// the keys, so sizing estimates it, at the default ceiling or else at the keys.

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "base/status.h"
#include "src/kinds/growing/growing.h"
#include "src/kinds/growing/stored_form.h"

namespace wormhash::internal {
namespace growing {

absl::StatusOr<int> CodeBitsFor(uint64_t ceiling, double fp_rate) {
  WORMHASH_RETURN_IF_ERROR(CheckRate(fp_rate, 0));
  if (ceiling == 0) return absl::InvalidArgumentError("the ceiling must be at least one key");
  const auto most_keys = [&](int bits) { return static_cast<uint64_t>(std::ldexp(fp_rate, bits)); };
  for (int bits = kLeastCodeBits; bits <= 64; ++bits) {
    if (ceiling <= most_keys(bits)) return bits;
  }
  return absl::InvalidArgumentError(
      absl::StrCat("a 64-bit hash cannot keep a false-positive rate of ", fp_rate,
                   " up to a ceiling of ", ceiling, " keys; ",
                   most_keys(64) == 0 ? "no ceiling is low enough"
                                      : absl::StrCat("lower the ceiling to ", most_keys(64))));
}

Shape EmptyShape(int code_bits) { return {64 * (kFooterWords + 1), 1, code_bits}; }

}  // namespace growing

namespace {

class CodeSizing final : public Sizing {
 public:
  absl::StatusOr<Shape> Round(Shape shape) const override {
    if (shape.probes != 1 || shape.fingerprint_bits < growing::kLeastCodeBits ||
        shape.fingerprint_bits > 64) {
      return absl::InvalidArgumentError(
          "a growing filter has 1 probe, and 8 to 64 fingerprint bits");
    }
    WORMHASH_RETURN_IF_ERROR(CheckBits(shape.bits, growing::EmptyShape(0).bits, kMaxBits));
    shape.bits -= shape.bits % 64;
    return shape;
  }

  absl::StatusOr<Shape> ForRate(const Request& request) const override {
    const uint64_t keys = request.keys;
    const double fp_rate = request.fp_rate;
    WORMHASH_ASSIGN_OR_RETURN(const int code_bits,
                              growing::CodeBitsFor(std::max(keys, kDefaultCeiling), fp_rate));
    if (keys > kMaxBits / 64) return TooLarge(keys, fp_rate);
    return Estimate(keys, code_bits, /*padding=*/63);
  }

  absl::StatusOr<Shape> ForMemory(const Request& request) const override {
    const uint64_t keys = request.keys;
    const uint64_t bytes = *request.bytes;
    Shape shape;
    for (int code_bits = 64; code_bits >= growing::kLeastCodeBits; --code_bits) {
      shape = Estimate(std::min(keys, kMaxBits / 64), code_bits, /*padding=*/126);
      if (shape.bits / 8 <= bytes) break;
    }
    WORMHASH_RETURN_IF_ERROR(CheckBudget(bytes, shape.bits / 8));
    return shape;
  }

  // Keys with equal hashes have equal codes, which ExpectedRate() counts already.
  double RateFromHashWidth(Shape /*shape*/, uint64_t /*keys*/) const override { return 0; }

  double ExpectedRate(Shape shape, uint64_t keys) const override {
    return -std::expm1(static_cast<double>(keys) *
                       std::log1p(-std::ldexp(1, -shape.fingerprint_bits)));
  }

 private:
  // `padding` is the bits that round up the two parts of a page to words.
  static Shape Estimate(uint64_t keys, int code_bits, uint64_t padding) {
    Shape shape = growing::EmptyShape(code_bits);
    if (keys == 0) return shape;
    const int depth = growing::DepthFor(keys, code_bits);
    const auto width = static_cast<uint64_t>(code_bits - growing::kBucketBits - depth);
    const uint64_t bits = keys * (width + 1) + ((64 + growing::kBuckets + padding) << depth);
    shape.bits += (bits + 63) / 64 * 64 - 64;  // The empty shape has one entry already.
    return shape;
  }
};

}  // namespace

const Sizing& GrowingSizing() {
  static constexpr CodeSizing kSizing;
  return kSizing;
}

}  // namespace wormhash::internal
