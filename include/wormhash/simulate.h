// Measures the false-positive rate of your own Bloom filter, and judges it. These functions are in
// a library of their own: link wormhash::simulate with CMake, or @wormhash//:simulate with Bazel.
//
//   const auto double_hashing = [](uint64_t sum, uint64_t bits, absl::Span<uint64_t> indices) {
//     const uint64_t stride = sum >> 32;
//     for (uint64_t& index : indices) index = (sum += stride) % bits;
//   };
//   const auto result = wormhash::SimulateScheme({/*bits=*/1023, /*probes=*/20}, /*keys=*/35,
//                                                double_hashing);
//   if (result.ok()) std::cout << result->Summary();

#ifndef WORMHASH_SIMULATE_H_
#define WORMHASH_SIMULATE_H_

#include <cstdint>
#include <functional>
#include <iosfwd>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/internal/simulated.h"
#include "wormhash/sizing.h"

namespace wormhash {

// How the confidence interval of a measured rate compares with the expected rate.
enum class Verdict {
  kMatches,    // The interval contains the expected rate, and is within a factor of 1.5 of it.
  kWorse,      // The whole interval is above the expected rate.
  kBetter,     // The whole interval is below the expected rate.
  kUndecided,  // The interval contains the expected rate, but is wide. More queries would help.
};

// Returns "matches", "worse", "better" or "undecided".
const char* VerdictName(Verdict verdict);
std::ostream& operator<<(std::ostream& out, Verdict verdict);

struct SimulationOptions {
  // The same seed gives the same result, whatever the number of threads.
  uint64_t seed = 0;
  // The probability, from 0.5 to below 1, that all of a result's intervals contain their true
  // rates. A filter with exactly the expected rate is called worse in about (1 - confidence) / 2 of
  // runs.
  double confidence = 0.999;
  // The number of absent keys to query for each pattern of keys, over all the filters. The default
  // is enough to expect 10,000 false positives, but at least a million, and at most 500 million for
  // a scheme or 50 million for a filter.
  std::optional<uint64_t> queries = std::nullopt;
  // The number of threads, where 0 means one for each processor. With 1, your functions are called
  // only on the calling thread.
  int threads = 0;

  // The next three options are only for SimulateScheme().

  // Set this if the scheme puts all of a key's probes in one block of this many bits, such as 512
  // for a cache line, and at most 4096. The expected rate is then that of independent probes in a
  // block.
  std::optional<uint64_t> block_bits = std::nullopt;
  // For any other layout, this is the rate that the scheme should have.
  std::optional<double> expected_rate = std::nullopt;
  // Set this if the scheme may be given a span with fewer elements than the shape has probes, and
  // then writes the first of its usual indices. A plain loop over the span does that. Most queries
  // then need only a few indices, which is faster if there are many probes. The result is the same.
  bool takes_short_spans = false;

  // This option is only for SimulateFilter(). It has the names of the patterns of keys to try, from
  // KeyPatterns(). If it is empty, they are all tried.
  std::vector<std::string> patterns = {};
};

// A false-positive rate, measured on many filters with one pattern of keys.
struct MeasuredRate {
  // Returns whether the verdict is kMatches or kBetter. A test should check this, because a run
  // that is too short to show anything is not kWorse either.
  bool passed() const { return verdict == Verdict::kMatches || verdict == Verdict::kBetter; }

  std::string pattern;
  Verdict verdict = Verdict::kUndecided;
  double measured = 0;  // This is `false_positives / queries`.
  double low = 0;       // `low` and `high` are the ends of the confidence interval.
  double high = 1;
  double expected = 0;  // The exact rate of a scheme's shape, or the rate that a filter promised.
  uint64_t filters = 0;
  uint64_t queries = 0;
  uint64_t false_positives = 0;
};

// The inherited members are those of the pattern that did worst. The verdicts rank as kWorse,
// kUndecided, kMatches and kBetter, and within one verdict the highest measured rate is worst.
struct SimulationResult : MeasuredRate {
  // Returns a line of text for each pattern. The text is for people, and its form may change.
  std::string Summary() const;

  std::vector<MeasuredRate> by_pattern;  // A scheme has only the pattern "random".
};

namespace internal {

absl::StatusOr<SimulationResult> SimulateBatchScheme(Shape shape, uint64_t keys,
                                                     const BatchScheme& scheme,
                                                     const SimulationOptions& options);
absl::StatusOr<SimulationResult> SimulateMaker(const FilterMaker& make, uint64_t keys,
                                               double promised_rate,
                                               const SimulationOptions& options);

}  // namespace internal

// Judges a way to turn a hash into the bits that a Bloom filter sets. The function fills many
// filters of `shape` with `keys` keys each, and compares their false-positive rate with the exact
// rate that they would have if every probe were independent.
//
// scheme(hash, bits, indices) gets a well-mixed 64-bit hash, `shape.bits`, and an
// absl::Span<uint64_t> of `shape.probes` elements. It must set each element to an index below
// `bits`. Several threads call it at once. An exception that it throws reaches the caller, except
// that std::bad_alloc becomes the error ResourceExhausted.
//
// The error is OutOfRange if the filter would use an index beyond its end. An insert uses every
// index, and a query may stop at a clear bit. The error is DataLoss for a false negative, and
// InvalidArgument for a bad argument, such as so many keys that the exact rate is above 0.55.
template <typename Scheme>
absl::StatusOr<SimulationResult> SimulateScheme(Shape shape, uint64_t keys, const Scheme& scheme,
                                                const SimulationOptions& options = {}) {
  static_assert(
      internal::kIsScheme<Scheme>,
      "a scheme must be callable as scheme(uint64_t hash, uint64_t bits, absl::Span<uint64_t> "
      "indices). It must also be const and not a mutable lambda, because threads share it");
  if constexpr (internal::kIsScheme<Scheme>) {
    return internal::SimulateBatchScheme(shape, keys, internal::InBatches(std::cref(scheme)),
                                         options);
  } else {
    return SimulationResult();  // This branch keeps the static_assert's error the only one.
  }
}

// Returns the names of SimulateFilter()'s patterns of keys, which docs/simulation.md describes.
// Later releases may add more.
std::vector<std::string> KeyPatterns();

// Judges any filter of strings, with its own hash function. For each pattern of keys, the function
// makes many filters of `keys` keys, and compares their false-positive rate with `promised_rate`.
//
// make_filter(keys) gets a const std::vector<std::string>& of distinct keys, which outlives the
// filter. It returns a filter of those keys, in one of these forms or an absl::StatusOr of one:
//
//   - a function bool(const std::string& key) that owns the filter, and says if it may have `key`;
//   - an object with such a function as its member MayContain(), as our filters are;
//   - a std::unique_ptr or std::shared_ptr to such an object.
//
// Several threads call `make_filter` at once, but each filter is used by only the thread that made
// it. An exception from your functions is treated as in SimulateScheme().
//
// The error is DataLoss for a false negative, InvalidArgument for a bad argument, or the error that
// `make_filter` returned.
template <typename MakeFilter>
absl::StatusOr<SimulationResult> SimulateFilter(const MakeFilter& make_filter, uint64_t keys,
                                                double promised_rate,
                                                const SimulationOptions& options = {}) {
  constexpr bool kIsMaker = std::is_invocable_v<const MakeFilter&, const internal::StringKeys&>;
  static_assert(kIsMaker,
                "make_filter is called as make_filter(const std::vector<std::string>& keys), on "
                "several threads at once, and returns a filter of those keys");
  if constexpr (kIsMaker) {
    const auto make = [&make_filter](const internal::StringKeys& some_keys) {
      return internal::QueryOf(make_filter(some_keys));
    };
    return internal::SimulateMaker(make, keys, promised_rate, options);
  } else {
    return SimulationResult();  // This branch keeps the static_assert's error the only one.
  }
}

}  // namespace wormhash

#endif  // WORMHASH_SIMULATE_H_
