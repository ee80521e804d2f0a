#include "wormhash/bloom_simulation_tests/word_rates.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "absl/numeric/bits.h"
#include "wormhash/rates/rates.h"

namespace wormhash::simulation {
namespace {

// The sum below alternates in sign, and its terms add up to 2^17 in size.
using Real = long double;

// Describes one of a key's words, for each number u from 0 to 3.
struct WordOdds {
  WordOdds(bool has_third, Pairs pairs) {
    for (size_t u = 0; u < 4; ++u) {
      const Real other = static_cast<Real>(64 - u) / 64;
      const Real second = pairs == Pairs::kDistinct ? static_cast<Real>(63 - u) / 63 : other;
      misses[u] = other * second * (has_third ? other : 1);
    }
    // with[d] is the probability that the word's probes are d distinct bits.
    const Real same = pairs == Pairs::kDistinct ? 0 : 1.0L / 64;
    std::array<Real, 4> with = {0, same, 1 - same, 0};
    if (has_third) with = {0, with[1] / 64, (63 * with[1] + 2 * with[2]) / 64, 62 * with[2] / 64};
    subsets = {1, with[1] + 2 * with[2] + 3 * with[3], with[2] + 3 * with[3], with[3]};
  }

  std::array<Real, 4> misses{};   // The probability that the probes miss u given bits.
  std::array<Real, 4> subsets{};  // The mean number of ways to choose u of the probed bits.
};

// Returns the probability that a query passes, if its first word is at `query` within its group. A
// group is the 2^j words among which xor moves. A key's first word is at each of the positions 0 to
// `starts` - 1 of this group with the probability `chance`.
//
// By inclusion and exclusion, the probability that no bit of the query is clear is the sum over the
// subsets of its bits of (-1)^size * P(every key misses the subset). That probability depends only
// on how many bits the subset has in each word.
Real QueryPasses(const std::vector<WordOdds>& words, size_t query, size_t starts, Real chance,
                 uint64_t keys) {
  std::vector<size_t> sizes(words.size());
  Real sum = 0;
  while (true) {
    // Moves on to the next combination of sizes, like an odometer.
    size_t digit = 0;
    for (; digit < sizes.size(); sizes[digit++] = 0) {
      if (++sizes[digit] < 4 && words[digit].subsets[sizes[digit]] > 0) break;
    }
    if (digit == sizes.size()) return sum;

    Real ways = 1;
    for (size_t i = 0; i < words.size(); ++i)
      ways *= sizes[i] % 2 == 0 ? words[i].subsets[sizes[i]] : -words[i].subsets[sizes[i]];
    Real key_hits = 0;
    for (size_t start = 0; start < starts; ++start) {
      Real misses = 1;
      for (size_t i = 0; i < words.size(); ++i) {
        const size_t keys_word = query ^ i ^ start;
        if (keys_word < words.size()) misses *= words[keys_word].misses[sizes[i]];
      }
      key_hits += chance * (1 - misses);
    }
    // The signed numbers of ways add up to 0, so each term may have 1 taken off its probability.
    // That keeps the digits of a filter with few keys, and makes the empty subset's term 0.
    sum += ways * std::expm1(static_cast<Real>(keys) * std::log1p(-key_hits));
  }
}

}  // namespace

double XoredWordsRate(Shape shape, uint64_t keys, uint64_t first_words, Pairs pairs) {
  std::vector<WordOdds> words(static_cast<size_t>(shape.probes / 2), WordOdds(false, pairs));
  words.back() = WordOdds(shape.probes % 2 == 1, pairs);
  const size_t group = absl::bit_ceil(words.size());
  const Real chance = 1 / static_cast<Real>(first_words);
  // Every position of a whole group is alike. The last group may lack one start, and is not.
  const size_t last_starts = first_words % group;
  Real sum =
      static_cast<Real>(first_words - last_starts) * QueryPasses(words, 0, group, chance, keys);
  for (size_t query = 0; query < last_starts; ++query)
    sum += QueryPasses(words, query, last_starts, chance, keys);
  return std::clamp(static_cast<double>(sum * chance), 1e-13, 1.0);
}

double PairsInBlockRate(Shape shape, uint64_t keys) {
  const int words = shape.probes / 2;
  const uint64_t blocks = shape.bits / 64 / static_cast<uint64_t>(words);
  rates::CoverCurve one_word(64, 2, 64, 2);
  return rates::BinomialMean(static_cast<double>(keys), 1 / static_cast<double>(blocks),
                             [&](uint64_t load) { return std::pow(one_word(load), words); });
}

}  // namespace wormhash::simulation
