#include <atomic>
#include <cmath>
#include <stdexcept>
#include <thread>

#include "gtest/gtest.h"
#include "wormhash/simulate.h"
#include "wormhash/tests/testing.h"
#include "wormhash/worm.h"

namespace wormhash::simulate_scheme_test {
namespace {

using testing::Fails;
using testing::Invalid;
using testing::Must;
using Indices = absl::Span<uint64_t>;

void ByWorm(uint64_t hash, uint64_t bits, Indices indices) {
  Worm worm(hash);
  for (uint64_t& index : indices) index = worm.Next(OddRange::AtMost(bits));
}

void ByDoubleHashing(uint64_t sum, uint64_t bits, Indices indices) {
  const uint64_t stride = sum >> 32;
  for (uint64_t& index : indices) index = (sum += stride) % bits;
}

SimulationOptions Queries(uint64_t queries, uint64_t seed = 0) {
  SimulationOptions options;
  options.queries = queries;
  options.seed = seed;
  return options;
}

TEST(SimulateScheme, ClearsTheWormAndCatchesDoubleHashing) {
  const SimulationResult worm = Must(SimulateScheme({63, 7}, 6, ByWorm, Queries(200'000)));
  EXPECT_EQ(worm.verdict, Verdict::kMatches);
  EXPECT_TRUE(worm.passed());
  EXPECT_NEAR(worm.expected, 7.423e-3, 1e-6);
  EXPECT_LT(worm.low, worm.measured);
  EXPECT_GT(worm.high, worm.measured);
  EXPECT_EQ(worm.queries, 200'000U);
  EXPECT_EQ(worm.measured, static_cast<double>(worm.false_positives) / 200'000);
  EXPECT_EQ(worm.Summary().rfind("matches: 7.", 0), 0U) << worm.Summary();

  const SimulationResult doubled =
      Must(SimulateScheme({63, 7}, 6, ByDoubleHashing, Queries(200'000)));
  EXPECT_EQ(doubled.verdict, Verdict::kWorse);
  EXPECT_EQ(::testing::PrintToString(doubled.verdict), "worse");
  EXPECT_FALSE(doubled.passed());
}

TEST(SimulateScheme, ARunTooShortToShowAnythingDoesNotPass) {
  const SimulationResult result = Must(SimulateScheme({1023, 20}, 35, ByWorm, Queries(1000)));
  EXPECT_EQ(result.verdict, Verdict::kUndecided);
  EXPECT_FALSE(result.passed());
}

TEST(SimulateScheme, CallsASoundSchemeWorseNoMoreOftenThanTheConfidenceAllows) {
  constexpr int kSeeds = 300;
  int worse = 0;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    SimulationOptions options = Queries(6400, seed);
    options.confidence = 0.8;
    options.threads = 1;
    worse += Must(SimulateScheme({63, 3}, 12, ByWorm, options)).verdict == Verdict::kWorse ? 1 : 0;
  }
  // The allowance is 10% of the seeds, which is 30, and chance can add three standard deviations.
  // A count near 0 would mean that the intervals are needlessly wide.
  EXPECT_LE(worse, 30 + 16);
  EXPECT_GE(worse, 10);
}

TEST(SimulateScheme, CatchesASchemeThatIsTwentyPercentWorse) {
  // This scheme is sound, but it uses only 971 of the 1023 bits.
  const auto wasteful = [](uint64_t hash, uint64_t /*bits*/, Indices indices) {
    ByWorm(hash, 971, indices);
  };
  ASSERT_NEAR(Must(ExpectedFpRate(FilterKind::kStandard, {971, 5}, 136)) /
                  Must(ExpectedFpRate(FilterKind::kStandard, {1023, 5}, 136)),
              1.2, 0.005);
  for (uint64_t seed = 0; seed < 20; ++seed) {
    EXPECT_EQ(Must(SimulateScheme({1023, 5}, 136, wasteful, Queries(150'000, seed))).verdict,
              Verdict::kWorse);
  }
}

TEST(SimulateScheme, TheCountsDependOnTheSeedAndNotOnTheThreadsOrTheSpans) {
  for (const int probes : {1, 2, 3, 4, 7, 8, 64}) {
    const auto count = [&](uint64_t seed, int threads, bool takes_short_spans) {
      SimulationOptions options = Queries(probes == 64 ? 20'000 : 150'000, seed);
      options.threads = threads;
      options.takes_short_spans = takes_short_spans;
      return Must(SimulateScheme({255, probes}, 12, ByDoubleHashing, options)).false_positives;
    };
    const uint64_t usual = count(1, 1, false);
    EXPECT_EQ(count(1, 5, true), usual) << probes;
    EXPECT_NE(count(2, 1, true), usual) << probes;
  }
}

TEST(SimulateScheme, OneThreadIsTheCallersOwn) {
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<int> elsewhere{0};
  const auto watching = [&](uint64_t hash, uint64_t bits, Indices indices) {
    if (std::this_thread::get_id() != caller) ++elsewhere;
    ByWorm(hash, bits, indices);
  };
  SimulationOptions options = Queries(300'000);
  options.threads = 1;
  Must(SimulateScheme({63, 1}, 6, watching, options));
  EXPECT_EQ(elsewhere, 0);
}

TEST(SimulateScheme, JudgesABlockedSchemeAgainstTheRateOfItsLayout) {
  const auto blocked = [](uint64_t hash, uint64_t bits, Indices indices) {
    Worm worm(hash);
    const uint64_t start = 63 * worm.Next(OddRange::AtMost(bits / 63));
    for (uint64_t& index : indices) index = start + worm.Next(OddRange::AtMost(63));
  };
  const Shape shape{uint64_t{63} * 101, 5};
  SimulationOptions options = Queries(200'000);
  EXPECT_EQ(Must(SimulateScheme(shape, 700, blocked, options)).verdict, Verdict::kWorse);
  options.block_bits = 63;
  const SimulationResult result = Must(SimulateScheme(shape, 700, blocked, options));
  EXPECT_EQ(result.verdict, Verdict::kMatches);
  options.block_bits.reset();
  options.expected_rate = 2 * result.expected;
  EXPECT_EQ(Must(SimulateScheme(shape, 700, blocked, options)).verdict, Verdict::kBetter);
}

TEST(SimulateScheme, NamesAnIndexOutOfRange) {
  // The rarer fault is first met by a query, and the commoner one by an insert.
  for (const uint64_t rarity : {2U, 20'000U}) {
    for (const size_t probe : {0U, 4U, 7U}) {
      const auto beyond = [=](uint64_t hash, uint64_t bits, Indices indices) {
        ByWorm(hash, bits, indices);
        if (hash % rarity == 0 && probe < indices.size()) indices[probe] = bits;
      };
      SimulationOptions options;
      options.takes_short_spans = probe == 4;
      const auto result = SimulateScheme({63, 8}, 12, beyond, options);
      ASSERT_TRUE(Fails(result, absl::StatusCode::kOutOfRange,
                        "indices[" + std::to_string(probe) + "] for the hash 0x"));
      const std::string message(result.status().message());
      EXPECT_EQ(std::stoull(message.substr(message.find("0x")), nullptr, 16) % rarity, 0U);
      options.threads = 7;
      EXPECT_EQ(SimulateScheme({63, 8}, 12, beyond, options).status(), result.status());
    }
  }
}

TEST(SimulateScheme, NamesAFalseNegative) {
  // The second scheme is steady for longer than the checks before the run.
  for (const uint64_t steady_calls : {0U, 5000U}) {
    std::atomic<uint64_t> calls{0};
    const auto drifting = [&](uint64_t hash, uint64_t bits, Indices indices) {
      const uint64_t call = ++calls;
      ByWorm(call > steady_calls ? hash * (call | 1) * 0x9e3779b97f4a7c15 + (call << 60) : hash,
             bits, indices);
    };
    EXPECT_TRUE(Fails(SimulateScheme({63, 7}, 6, drifting), absl::StatusCode::kDataLoss,
                      "a false negative"));
  }
}

TEST(SimulateScheme, NamesABadArgument) {
  EXPECT_TRUE(Invalid(SimulateScheme({0, 7}, 6, ByWorm), "bits must be 1 or more"));
  EXPECT_TRUE(Invalid(SimulateScheme({~uint64_t{0}, 7}, 6, ByWorm), "more memory"));
  EXPECT_TRUE(Invalid(SimulateScheme({7, 1023}, 6, ByWorm), "probes must be 1 to 64, not 1023"));
  EXPECT_TRUE(Invalid(SimulateScheme({63, 7, 8}, 6, ByWorm), "fingerprint_bits"));
  EXPECT_TRUE(Invalid(SimulateScheme({63, 7}, 0, ByWorm), "keys must be 1 to"));
  EXPECT_TRUE(Invalid(SimulateScheme({512, 7}, 1'000'000, ByWorm), "1000000 keys saturate"));
  EXPECT_TRUE(Invalid(SimulateScheme({1023, 7}, 400, ByWorm), "400 keys saturate"));
  const auto lazy = [](uint64_t /*hash*/, uint64_t /*bits*/, Indices indices) { indices[0] = 0; };
  EXPECT_TRUE(Invalid(SimulateScheme({63, 7}, 6, lazy), "did not set indices[1]"));

  const auto eager = [](uint64_t hash, uint64_t bits, Indices indices) {
    ByWorm(hash, bits, {indices.data(), 8});
  };
  EXPECT_TRUE(Invalid(SimulateScheme({63, 7}, 6, eager), "wrote beyond the 7 indices"));

  const auto partitioned = [](uint64_t hash, uint64_t bits, Indices indices) {
    ByWorm(hash, bits / indices.size(), indices);
    for (size_t i = 0; i < indices.size(); ++i) indices[i] += i * (bits / indices.size());
  };
  const auto with = [&](auto change) {
    SimulationOptions options;
    change(options);
    return SimulateScheme({63, 7}, 6, partitioned, options);
  };
  EXPECT_TRUE(Invalid(with([](auto& o) { o.takes_short_spans = true; }), "the span's length"));
  EXPECT_TRUE(Invalid(with([](auto& o) { o.queries = 1; }), "queries must be 2 to"));
  EXPECT_TRUE(Invalid(with([](auto& o) { o.threads = -1; }), "threads must be 0 to"));
  EXPECT_TRUE(Invalid(with([](auto& o) { o.confidence = 0.001; }), "confidence must be"));
  EXPECT_TRUE(Invalid(with([](auto& o) { o.confidence = 99; }), "confidence must be"));
  EXPECT_TRUE(Invalid(with([](auto& o) { o.confidence = std::nan(""); }), "confidence must be"));
  EXPECT_TRUE(Invalid(with([](auto& o) { o.block_bits = 0; }), "block_bits must be 1 to"));
  EXPECT_TRUE(Invalid(with([](auto& o) { o.block_bits = 512; }), "not a multiple"));
  EXPECT_TRUE(Invalid(with([](auto& o) { o.block_bits = 21; }), "in different blocks"));
  EXPECT_TRUE(Invalid(with([](auto& o) { o.expected_rate = 1; }), "expected_rate must be"));
  EXPECT_TRUE(Invalid(with([](auto& o) {
                        o.block_bits = 63;
                        o.expected_rate = 0.1;
                      }),
                      "not both"));
}

TEST(SimulateScheme, ASchemesExceptionReachesTheCaller) {
  const auto throwing = [](uint64_t hash, uint64_t bits, Indices indices) {
    if (hash % 100'000 == 0) throw std::runtime_error("no");
    ByWorm(hash, bits, indices);
  };
  EXPECT_THROW(SimulateScheme({63, 7}, 6, throwing).IgnoreError(), std::runtime_error);
}

}  // namespace
}  // namespace wormhash::simulate_scheme_test
