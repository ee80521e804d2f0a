#include "wormhash/bloom_simulation_tests/sweep.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "wormhash/base/status.h"
#include "wormhash/bloom_simulation_tests/scheme_sizing.h"

namespace wormhash::simulation {
namespace {

constexpr Shape kDefaultShape{1023, 7};
constexpr uint64_t kDefaultKeys = 10'000;
constexpr double kDefaultRate = 0.01;

// One combination of a sweep's values.
struct Point {
  std::optional<uint64_t> bits;
  std::optional<int> probes;
  std::optional<uint64_t> keys;
  std::optional<double> bits_per_key;
  std::optional<double> fp_rate;
};

// Replaces each of `points` with a copy for each of `values`, in which `member` has that value.
template <typename Member, typename Value>
void Multiply(std::vector<Point>& points, std::optional<Member> Point::*member,
              const std::vector<Value>& values) {
  if (values.empty()) return;
  std::vector<Point> product;
  for (const Point& point : points) {
    for (const Value value : values)
      product.emplace_back(point).*member = static_cast<Member>(value);
  }
  points = std::move(product);
}

// Rounds `count` to a whole number of 1 or more. The cap is far beyond any machine's memory.
uint64_t Whole(double count) {
  return static_cast<uint64_t>(std::clamp(std::round(count), 1.0, 1e18));
}

// A file may have too few keys for the default. Half of them are then left over for the queries.
uint64_t KeysOf(const Point& point, const KeySource& source) {
  return point.keys.value_or(std::clamp<uint64_t>(source.size() / 2, 1, kDefaultKeys));
}

// Sets the keys and the shape of `row`, from a point that has a false-positive rate.
absl::Status SizeByRate(const Point& point, double rate, Case& row) {
  row.target = rate;
  if (point.bits) {
    WORMHASH_ASSIGN_OR_RETURN(row.keys, KeysAtRate(*row.scheme, rate, *point.bits, point.probes));
    WORMHASH_ASSIGN_OR_RETURN(const Shape shape,
                              ShapeOfBits(*row.scheme, *point.bits, row.keys, point.probes));
    row.asked = {*point.bits, shape.probes};
  } else {
    row.keys = KeysOf(point, row.source);
    WORMHASH_ASSIGN_OR_RETURN(row.asked, ShapeOfRate(*row.scheme, rate, row.keys, point.probes));
  }
  return absl::OkStatus();
}

// Sets the keys and the shape of `row`, from a point and a number of bits for each key.
absl::Status SizeByDensity(const Point& point, double bits_per_key, Case& row) {
  row.keys = point.bits ? Whole(static_cast<double>(*point.bits) / bits_per_key)
                        : KeysOf(point, row.source);
  const uint64_t bits = point.bits.value_or(Whole(static_cast<double>(row.keys) * bits_per_key));
  WORMHASH_ASSIGN_OR_RETURN(const Shape shape,
                            ShapeOfBits(*row.scheme, bits, row.keys, point.probes));
  // The user named no exact size, so a shape within 1% of the product does not count as resized.
  const bool is_close =
      !point.bits && std::max(bits, shape.bits) - std::min(bits, shape.bits) <= bits / 100;
  row.asked = is_close ? shape : Shape{bits, shape.probes};
  return absl::OkStatus();
}

absl::StatusOr<Case> CaseAt(const Point& point, const Scheme& scheme, const KeySource& source) {
  Case row{&scheme, {}, 0, source};
  row.given_probes = point.probes;
  row.given_bits_per_key = point.bits_per_key;
  if (point.fp_rate) {
    WORMHASH_RETURN_IF_ERROR(base::About(scheme.name, SizeByRate(point, *point.fp_rate, row)));
  } else if (point.bits_per_key) {
    WORMHASH_RETURN_IF_ERROR(SizeByDensity(point, *point.bits_per_key, row));
  } else if (point.bits) {
    row.asked = {*point.bits, point.probes.value_or(kDefaultShape.probes)};
    row.keys = point.keys.value_or(OptimalKeys(row.asked.bits, row.asked.probes));
  } else {
    // Only the keys and the probes are given, so the size is the one at which they set half the
    // bits.
    const int probes = point.probes.value_or(kDefaultShape.probes);
    WORMHASH_RETURN_IF_ERROR(SizeByDensity(point, probes / kHalfFullLoad, row));
  }
  return row;
}

// Returns whether the sweep's filters get kDefaultShape.bits, because no flag decides their size.
// One value of --keys leaves that size too, unless it would saturate one of `schemes`. Released
// command lines rely on that.
bool GetsTheDefaultSize(const Sweep& sweep, const std::vector<const Scheme*>& schemes) {
  if (!sweep.bits.empty() || !sweep.bits_per_key.empty() || !sweep.fp_rates.empty()) return false;
  if (sweep.keys.empty()) return true;
  if (sweep.keys.size() > 1 || sweep.probes.size() > 1) return false;
  const Shape asked{kDefaultShape.bits, sweep.probes.empty() ? kDefaultShape.probes
                                                             : static_cast<int>(sweep.probes[0])};
  return std::all_of(schemes.begin(), schemes.end(), [&](const Scheme* scheme) {
    const absl::StatusOr<Shape> shape = scheme->fit(asked, sweep.keys[0]);
    // A ribbon filter that has too few bits takes more, but only enough for the rate 0.5.
    if (shape.ok() && scheme->kind == FilterKind::kRibbon && shape->bits > asked.bits) return false;
    return shape.ok() && !IsSaturated(scheme->expected(*shape, sweep.keys[0]));
  });
}

}  // namespace

absl::StatusOr<std::vector<Case>> CasesOf(Sweep sweep, const std::vector<KeySource>& sources,
                                          const std::vector<const Scheme*>& schemes) {
  const bool is_sized = !sweep.bits_per_key.empty() || !sweep.fp_rates.empty();
  if (!sweep.bits_per_key.empty() && !sweep.fp_rates.empty())
    return absl::InvalidArgumentError("give --bits-per-key or --fp, not both");
  if (is_sized && !sweep.bits.empty() && !sweep.keys.empty()) {
    return absl::InvalidArgumentError(
        "--bits and --keys together leave nothing for --bits-per-key or --fp to choose");
  }
  const bool has_default_size = GetsTheDefaultSize(sweep, schemes);
  if (has_default_size) sweep.bits = {kDefaultShape.bits};
  if (!is_sized && sweep.bits.empty() && sweep.probes.empty()) sweep.fp_rates = {kDefaultRate};

  std::vector<Point> points(1);
  Multiply(points, &Point::keys, sweep.keys);
  Multiply(points, &Point::bits, sweep.bits);
  Multiply(points, &Point::bits_per_key, sweep.bits_per_key);
  Multiply(points, &Point::fp_rate, sweep.fp_rates);
  Multiply(points, &Point::probes, sweep.probes);
  std::vector<Case> cases;
  for (const Point& point : points) {
    // Sizing can be slow, and is the same for every source, since they all have as many keys.
    std::vector<Case> sized;
    for (const Scheme* scheme : schemes) {
      WORMHASH_ASSIGN_OR_RETURN(Case row, CaseAt(point, *scheme, sources.front()));
      row.is_unsized = has_default_size && point.keys;
      sized.push_back(std::move(row));
    }
    for (const KeySource& source : sources) {
      for (const Case& row : sized) cases.emplace_back(row).source = source;
    }
  }
  return cases;
}

}  // namespace wormhash::simulation
