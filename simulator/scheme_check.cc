#include "wormhash/simulator/scheme_check.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "wormhash/base/status.h"
#include "wormhash/simulator/hash_trial.h"
#include "wormhash/support/random.h"

namespace wormhash::simulation {
namespace {

// Returns the indices that `scheme` writes into a span of `count` elements, which start as `unset`.
// The span has room after it, so a scheme that overruns it gets an error and damages no memory.
absl::StatusOr<std::vector<uint64_t>> IndicesOf(const internal::BatchScheme& scheme, uint64_t hash,
                                                uint64_t bits, size_t count, uint64_t unset) {
  std::vector<uint64_t> indices(count + 256, unset);
  scheme({&hash, 1}, bits, count, indices.data());
  if (indices[count] != unset) {
    return absl::InvalidArgumentError(
        absl::StrCat("the scheme wrote beyond the ", count,
                     " indices that it was asked for; it must write indices.size() of them"));
  }
  indices.resize(count);
  return indices;
}

absl::Status CheckHash(uint64_t hash, Shape shape, const internal::BatchScheme& scheme,
                       const SimulationOptions& options) {
  // The two calls start from different values, so an index that keeps both was not written.
  constexpr uint64_t kUnset = ~uint64_t{0};
  const auto probes = static_cast<size_t>(shape.probes);
  WORMHASH_ASSIGN_OR_RETURN(const auto first, IndicesOf(scheme, hash, shape.bits, probes, kUnset));
  WORMHASH_ASSIGN_OR_RETURN(const auto second,
                            IndicesOf(scheme, hash, shape.bits, probes, kUnset - 1));
  for (size_t probe = 0; probe < probes; ++probe) {
    if (first[probe] == second[probe]) continue;
    if (first[probe] != kUnset || second[probe] != kUnset - 1) return ChangingIndicesError(hash);
    return absl::InvalidArgumentError(absl::StrCat("the scheme did not set indices[", probe,
                                                   "] for the hash ", HashText(hash),
                                                   ", but the shape has ", probes, " probes"));
  }

  // A block that is said to be smaller than it is would raise the expected rate, and hide a flaw.
  const auto [lowest, highest] = std::minmax_element(first.begin(), first.end());
  if (options.block_bits && *lowest / *options.block_bits != *highest / *options.block_bits) {
    return absl::InvalidArgumentError(absl::StrCat(
        "block_bits is ", *options.block_bits, ", but the indices ", *lowest, " and ", *highest,
        " for the hash ", HashText(hash), " are in different blocks of that many bits"));
  }

  if (!options.takes_short_spans || probes < internal::kFirstProbes) return absl::OkStatus();
  const auto few = IndicesOf(scheme, hash, shape.bits, internal::kFirstProbes, kUnset);
  if (few.ok() && std::equal(few->begin(), few->end(), first.begin())) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "takes_short_spans is set, but the scheme overruns a short span, or its first indices depend "
      "on the span's length");
}

}  // namespace

absl::Status CheckScheme(Shape shape, const internal::BatchScheme& scheme,
                         const SimulationOptions& options) {
  for (uint64_t i = 0; i < 256; ++i)
    WORMHASH_RETURN_IF_ERROR(CheckHash(support::RandomWord(0, i), shape, scheme, options));
  return absl::OkStatus();
}

}  // namespace wormhash::simulation
