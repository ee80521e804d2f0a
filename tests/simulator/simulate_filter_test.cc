#include <algorithm>
#include <cstring>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/bloom_filter.h"
#include "wormhash/simulate.h"
#include "wormhash/simulator/string_keys.h"
#include "wormhash/tests/testing.h"

namespace wormhash::simulate_filter_test {
namespace {

using testing::Fails;
using testing::Invalid;
using testing::Must;
using Keys = std::vector<std::string>;

constexpr uint64_t kKeys = 20;

double RateOf(uint64_t bits) {
  return Must(ExpectedFpRate(FilterKind::kStandard, {bits, 3}, kKeys));
}

// Returns a maker of Bloom filters that hash only what `seen` keeps of a key.
template <typename Seen>
auto Seeing(Seen seen, uint64_t bits = 151) {
  return [=](const Keys& keys) {
    auto filter = std::make_unique<BloomFilter<>>(Must(BloomFilter<>::WithShape(bits, 3)));
    for (const std::string& key : keys) filter->Insert(seen(key));
    return [seen, filter = std::move(filter)](const std::string& key) {
      return filter->MayContain(seen(key));
    };
  };
}

std::string_view Whole(std::string_view key) { return key; }

SimulationOptions Options(uint64_t queries, Keys patterns = {}, uint64_t seed = 0) {
  SimulationOptions options;
  options.queries = queries;
  options.patterns = std::move(patterns);
  options.seed = seed;
  return options;
}

// Returns the patterns on which the filter is called worse.
template <typename Seen>
Keys Failing(Seen seen) {
  const SimulationResult result =
      Must(SimulateFilter(Seeing(seen), kKeys, RateOf(151), Options(6400)));
  Keys failing;
  for (const MeasuredRate& rate : result.by_pattern) {
    if (rate.verdict == Verdict::kWorse) failing.push_back(rate.pattern);
  }
  EXPECT_EQ(std::count(failing.begin(), failing.end(), result.pattern), failing.empty() ? 0 : 1);
  return failing;
}

template <typename Seen>
bool FailsOn(const std::string& pattern, Seen seen) {
  return Must(SimulateFilter(Seeing(seen), kKeys, RateOf(151), Options(6400, {pattern}))).verdict ==
         Verdict::kWorse;
}

uint64_t WordAt(const std::string& key, size_t at) {
  uint64_t word = 0;
  std::memcpy(&word, key.data() + at, std::min<size_t>(8, key.size() - at));
  return word;
}

TEST(SimulateFilter, ASoundFilterPassesOnEveryPattern) {
  const auto make = [](const Keys& keys) {
    auto filter = BloomFilter<>::ForCapacity(keys.size(), 0.05);
    if (filter.ok()) filter->InsertBatch(keys);
    return filter;
  };
  const SimulationResult result = Must(SimulateFilter(make, kKeys, 0.05, Options(12'800)));
  EXPECT_TRUE(result.passed()) << result.Summary();
  EXPECT_EQ(result.expected, 0.05);
  ASSERT_EQ(result.by_pattern.size(), KeyPatterns().size());
  for (const std::string& pattern : KeyPatterns())
    EXPECT_NE(result.Summary().find(pattern + "  "), std::string::npos);
}

TEST(SimulateFilter, TakesAFilterByASmartPointer) {
  const auto make = [](const Keys& keys) {
    auto filter = std::make_unique<BloomFilter<>>(Must(BloomFilter<>::WithShape(151, 3)));
    filter->InsertBatch(keys);
    return filter;
  };
  EXPECT_EQ(Must(SimulateFilter(make, kKeys, RateOf(151), Options(12'800, {"short"}))).verdict,
            Verdict::kMatches);
  const auto make_none = [](const Keys& /*keys*/) { return std::shared_ptr<BloomFilter<>>(); };
  EXPECT_TRUE(Invalid(SimulateFilter(make_none, kKeys, 0.01), "null pointer"));
}

TEST(SimulateFilter, EachWeakHashFailsOnThePatternsThatAimAtIt) {
  EXPECT_EQ(Failing(Whole), Keys{});
  // These hashes each leave out a part of a long key, or all of a short one.
  const auto without = [](size_t from, size_t count) {
    return [=](std::string key) { return key.erase(std::min(from, key.size()), count); };
  };
  EXPECT_EQ(Failing(without(64, 999)), (Keys{"prefixed", "permuted", "embedded"}));
  EXPECT_EQ(Failing(without(140, 999)), Keys{"embedded"});
  EXPECT_TRUE(FailsOn("embedded", without(32, 32)));
  EXPECT_TRUE(FailsOn(
      "suffixed", [](const std::string& key) { return key.size() > 64 ? key.substr(32) : key; }));
  EXPECT_EQ(
      Failing([](const std::string& key) { return key.size() == 64 ? key.substr(0, 16) : key; }),
      Keys{"sparse"});
  EXPECT_EQ(Failing([](const std::string& key) { return key.size() < 8 ? "" : key; }),
            Keys{"short"});
  // This hash pads a key with zeros, and forgets its length.
  EXPECT_EQ(
      Failing([](const std::string& key) { return key + std::string(300 - key.size(), '\0'); }),
      Keys{"padded"});
  // This one mixes each word well, but combines the words in a way that ignores their order.
  EXPECT_EQ(Failing([](const std::string& key) {
              uint64_t sum = key.size();
              for (size_t at = 0; at < key.size(); at += 8) sum ^= Xxh64()(WordAt(key, at));
              return sum;
            }),
            (Keys{"permuted", "repeated"}));
  // These two take a key of eight bytes as a number, and keep only some of its bits.
  const auto masked = [](uint64_t mask) {
    return [mask](const std::string& key) {
      return key.size() == 8 ? WordAt(key, 0) & mask : Xxh64()(key);
    };
  };
  EXPECT_EQ(Failing(masked(0xffffffffffff0000)), Keys{"little-endian"});
  EXPECT_EQ(Failing(masked(0xffff)), (Keys{"big-endian", "high-bits"}));
}

TEST(SimulateFilter, AllThePatternsTogetherKeepToTheConfidence) {
  constexpr int kSeeds = 100;
  int worse = 0;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    SimulationOptions options = Options(1280, {"random", "decimal", "big-endian", "sparse"}, seed);
    options.confidence = 0.8;
    options.threads = 1;
    const SimulationResult result =
        Must(SimulateFilter(Seeing(Whole), kKeys, RateOf(151), options));
    worse += result.verdict == Verdict::kWorse ? 1 : 0;
  }
  // The allowance is 10 seeds, and chance can add three standard deviations. Without a correction
  // for the four patterns, about 30 would fail.
  EXPECT_LE(worse, 10 + 9);
}

TEST(SimulateFilter, CatchesAFilterThatIsTwentyPercentWorseThanItsPromise) {
  for (uint64_t seed = 0; seed < 5; ++seed) {
    const SimulationOptions options = Options(150'000, {"big-endian"}, seed);
    EXPECT_EQ(Must(SimulateFilter(Seeing(Whole), kKeys, RateOf(151) / 1.2, options)).verdict,
              Verdict::kWorse);
  }
}

TEST(SimulateFilter, TheCountsDependOnTheSeedAndNotOnTheThreads) {
  const auto count = [](uint64_t seed, int threads) {
    SimulationOptions options = Options(150'000, {"high-bits"}, seed);
    options.threads = threads;
    return Must(SimulateFilter(Seeing(Whole), kKeys, 0.05, options)).false_positives;
  };
  EXPECT_EQ(count(1, 1), count(1, 5));
  EXPECT_NE(count(1, 1), count(2, 1));
}

TEST(SimulateFilter, APatternGetsTheSameKeysWhenItRunsAlone) {
  const auto last = [](Keys patterns) {
    return Must(SimulateFilter(Seeing(Whole), kKeys, 0.05, Options(20'000, std::move(patterns))))
        .by_pattern.back()
        .false_positives;
  };
  EXPECT_EQ(last({"short", "big-endian"}), last({"big-endian"}));
}

TEST(SimulateFilter, NamesAFalseNegative) {
  const auto as_c_strings = [](const Keys& keys) {
    std::set<std::string> kept;
    for (const std::string& key : keys) kept.insert(key.substr(0, key.find('\0')));
    return [kept](const std::string& key) { return kept.count(key); };
  };
  EXPECT_TRUE(Fails(SimulateFilter(as_c_strings, kKeys, 0.01, Options(100)),
                    absl::StatusCode::kDataLoss,
                    "keys[0] of the pattern little-endian, which is \""));
  const auto by_address = [](const Keys& keys) {
    return [&keys](const std::string& key) { return &key == keys.data(); };
  };
  EXPECT_TRUE(
      Fails(SimulateFilter(by_address, 1, 0.01), absl::StatusCode::kDataLoss, "a false negative"));
}

TEST(SimulateFilter, NamesABadArgumentOrTheMakersError) {
  const auto make = Seeing(Whole);
  EXPECT_TRUE(Invalid(SimulateFilter(make, 0, 0.01), "keys must be 1 to"));
  EXPECT_TRUE(Invalid(SimulateFilter(make, uint64_t{1} << 40, 0.01), "more memory"));
  EXPECT_TRUE(Invalid(SimulateFilter(make, kKeys, 1), "promised_rate must be"));
  EXPECT_TRUE(Invalid(SimulateFilter(make, kKeys, 0), "promised_rate must be"));
  EXPECT_TRUE(
      Invalid(SimulateFilter(make, kKeys, 0.01, Options(100, {"uuid"})), "choose from random,"));
  SimulationOptions options;
  options.block_bits = 512;
  EXPECT_TRUE(Invalid(SimulateFilter(make, kKeys, 0.01, options), "only for SimulateScheme"));
  const auto zeros = [](uint64_t, uint64_t, absl::Span<uint64_t> indices) { indices[0] = 0; };
  EXPECT_TRUE(Invalid(SimulateScheme({63, 1}, 6, zeros, Options(100, {"random"})),
                      "only for SimulateFilter"));
  const auto refusing = [](const Keys& keys) { return BloomFilter<>::ForCapacity(keys.size(), 2); };
  EXPECT_TRUE(Invalid(SimulateFilter(refusing, kKeys, 0.01),
                      "cannot make a filter of the pattern random: "));
}

TEST(StringPatterns, NoKeyRepeats) {
  for (const simulation::StringPattern& pattern : simulation::StringPatterns()) {
    std::set<uint64_t> counters;
    for (uint64_t i = 0; i < 300; ++i) counters.insert({i, simulation::kStringKeys - 1 - i});
    for (int bit = 0; bit < 32; ++bit) counters.insert(uint64_t{1} << bit);
    std::set<std::string> keys;
    for (const uint64_t counter : counters) {
      std::string key;
      pattern.write(counter, 250, key);
      keys.insert(key);
    }
    EXPECT_EQ(keys.size(), counters.size()) << pattern.name;
  }
}

}  // namespace
}  // namespace wormhash::simulate_filter_test
