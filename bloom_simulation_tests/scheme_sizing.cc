#include "wormhash/bloom_simulation_tests/scheme_sizing.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/growing_filter.h"
#include "wormhash/kind_traits.h"
#include "wormhash/rates/search.h"
#include "wormhash/simulator/runner.h"

namespace wormhash::simulation {
namespace {

// Returns the shape of a filter that reaches `rate` when it holds `keys` keys. A growing filter
// stays below `rate` until it holds its planned maximum of keys, so that maximum is set to `keys`.
absl::StatusOr<Shape> ShapeWhenFull(FilterKind kind, uint64_t keys, double rate) {
  WORMHASH_ASSIGN_OR_RETURN(Shape shape, ShapeForCapacity(kind, keys, rate, ParquetSizes::kAny));
  if (!HasTrait(kind, Trait::kGrows)) return shape;
  WORMHASH_ASSIGN_OR_RETURN(const auto filter, GrowingFilter<>::WithCeiling(keys, rate));
  const int code_bits = filter.shape().fingerprint_bits;
  shape.bits -= keys * static_cast<uint64_t>(shape.fingerprint_bits - code_bits) / 64 * 64;
  shape.fingerprint_bits = code_bits;
  return shape;
}

}  // namespace

absl::StatusOr<Shape> ShapeOfBits(const Scheme& scheme, uint64_t bits, uint64_t keys,
                                  std::optional<int> probes) {
  WORMHASH_RETURN_IF_ERROR(CheckMemoryForBits(bits));
  if (probes) return scheme.fit({bits, *probes}, keys);
  WORMHASH_ASSIGN_OR_RETURN(Shape best, scheme.fit({bits, 1}, keys));
  double lowest = scheme.expected(best, keys);
  Shape last = best;
  for (int count = 2; count <= rates::kMaxProbes; ++count) {
    WORMHASH_ASSIGN_OR_RETURN(const Shape shape, scheme.fit({bits, count}, keys));
    if (shape == std::exchange(last, shape)) continue;
    const double rate = scheme.expected(shape, keys);
    // Past the best number of probes the rate rises, though not steadily in every layout.
    if (rate > 2 * lowest) break;
    if (rate >= lowest) continue;
    best = shape;
    lowest = rate;
  }
  return best;
}

absl::StatusOr<Shape> ShapeOfRate(const Scheme& scheme, double rate, uint64_t keys,
                                  std::optional<int> probes) {
  if (scheme.kind) {
    WORMHASH_ASSIGN_OR_RETURN(const Shape chosen, ShapeWhenFull(*scheme.kind, keys, rate));
    // Only a Bloom filter, which has no fingerprints, can be given another number of probes.
    if (!probes || chosen.fingerprint_bits != 0) return chosen;
  }
  const std::optional<uint64_t> bits =
      rates::LeastMeeting(keys, 8 * UsableMemory(), [&](uint64_t guess) {
        if (guess == 0) return false;
        const absl::StatusOr<Shape> shape = ShapeOfBits(scheme, guess, keys, probes);
        return shape.ok() && scheme.expected(*shape, keys) <= rate;
      });
  if (bits) return ShapeOfBits(scheme, *bits, keys, probes);
  return absl::InvalidArgumentError(absl::StrCat(
      "no size that fits in this machine's memory gives the rate ", rate, " with ", keys, " keys"));
}

absl::StatusOr<uint64_t> KeysAtRate(const Scheme& scheme, double rate, uint64_t bits,
                                    std::optional<int> probes) {
  constexpr uint64_t kMostKeys = uint64_t{1} << 46;
  // A kind with fingerprints takes more bits than it is offered if the keys would not fit.
  WORMHASH_ASSIGN_OR_RETURN(const Shape of_one_key, ShapeOfBits(scheme, bits, 1, probes));
  const uint64_t most_bits = std::max(bits, of_one_key.bits) + 64;
  const auto are_too_many = [&](uint64_t keys) {
    if (keys == 0) return false;
    const absl::StatusOr<Shape> shape = ShapeOfBits(scheme, bits, keys, probes);
    return !shape.ok() || (shape->fingerprint_bits != 0 && shape->bits > most_bits) ||
           scheme.expected(*shape, keys) > rate;
  };
  const uint64_t too_many = rates::LeastMeeting(1, kMostKeys, are_too_many).value_or(kMostKeys);
  if (too_many > 1) return too_many - 1;
  return absl::InvalidArgumentError(
      absl::StrCat(bits, " bits are too few to give the rate ", rate, ", even with one key"));
}

}  // namespace wormhash::simulation
