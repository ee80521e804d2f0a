#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/bloom_simulation_tests/experiments.h"
#include "wormhash/bloom_simulation_tests/rival_probes.h"
#include "wormhash/bloom_simulation_tests/word_rates.h"
#include "wormhash/rates/word_limits.h"
#include "wormhash/simulate.h"
#include "wormhash/support/named.h"
#include "wormhash/tests/testing.h"

namespace wormhash::simulation {
namespace {

using testing::Must;

const Scheme& Named(const char* name) {
  return *Must(support::FindNamed(Schemes(), name, "scheme"));
}

Result RunOne(const Scheme& scheme, Shape shape, uint64_t keys, uint64_t queries, uint64_t seed = 0,
              double confidence = 0.999, int threads = 1) {
  const Case row{&scheme, shape, keys, Must(KeySource::OfPattern("random", "xxh64"))};
  return Must(
      Simulate({row}, {seed, confidence, queries, std::nullopt}, {threads, nullptr, nullptr}))[0];
}

TEST(Statistics, QuantilesMatchTheTables) {
  EXPECT_NEAR(StudentCritical(0.05, 1), 12.7062, 1e-4);
  EXPECT_NEAR(StudentCritical(0.01, 30), 2.7500, 1e-4);
  EXPECT_NEAR(StudentCritical(0.05, 1e6), 1.95997, 1e-4);
  // The expected values are the Clopper-Pearson 95% interval for 2 successes in 20 trials, and the
  // upper end of the Poisson interval for 10 events.
  EXPECT_NEAR(BetaQuantile(0.025, 2, 19), 0.012349, 1e-6);
  EXPECT_NEAR(BetaQuantile(0.975, 3, 18), 0.316983, 1e-6);
  EXPECT_NEAR(BetaQuantile(0.975, 11, 1e12) * 1e12, 18.390, 1e-3);
}

TEST(Statistics, NoHitsGiveAnUpperBoundAndNoVerdict) {
  const Interval interval = RateInterval({10000, 10'000'000, 0, 0}, 0.05);
  EXPECT_EQ(interval.low, 0);
  EXPECT_NEAR(interval.high, 3.689e-7, 1e-9);
  EXPECT_EQ(Judge(interval, 1e-7), Verdict::kUndecided);
  EXPECT_EQ(Judge(interval, 1e-6), Verdict::kBetter);
}

TEST(Statistics, AnIntervalHoldsTheMeasuredRateAtAnyConfidence) {
  for (const double alpha : {1e-12, 0.5, 1 - 1e-9}) {
    const Interval interval = RateInterval({100, 1'000'000, 10'000, 1'010'000}, alpha);
    EXPECT_TRUE(interval.low < 0.01 && interval.high > 0.01 && interval.low > 0.009) << alpha;
  }
}

TEST(Instrument, IntervalsCoverTheExactRateAsOftenAsTheyClaim) {
  constexpr int kSeeds = 200;
  const auto covering = [](Shape shape, uint64_t keys) {
    int covered = 0;
    for (uint64_t seed = 0; seed < kSeeds; ++seed) {
      const Result result = RunOne(Named("independent"), shape, keys, 32768, seed, 0.8);
      covered +=
          result.interval.low <= result.expected && result.expected <= result.interval.high ? 1 : 0;
    }
    return covered;
  };
  // 80% intervals should contain the exact rate for 160 of the 200 seeds, give or take 17 (three
  // standard deviations). Filters this small are a hard case, because their rates differ widely.
  EXPECT_NEAR(covering({31, 3}, 7), 0.8 * kSeeds, 17);
  // These runs expect under one false positive each, so their intervals may be wider than needed.
  EXPECT_GE(covering({255, 16}, 11), 0.8 * kSeeds);
}

// A worm-hashing filter with a deliberate flaw. It drops a key from each batch if `LosesKeys` is
// true, and otherwise adds false positives.
template <bool LosesKeys>
class Flawed final : public SchemeFilter {
 public:
  static MadeFilter Make(Shape shape, Calls calls) {
    auto flawed = std::make_unique<Flawed>();
    flawed->worm_ = Must(Named("worm").make(shape, calls));
    return flawed;
  }

  void Clear() override { worm_->Clear(); }
  absl::Status Insert(absl::Span<const uint64_t> hashes) override {
    return worm_->Insert(hashes.subspan(LosesKeys ? 1 : 0));
  }
  absl::Status Query(absl::Span<const uint64_t> hashes, bool* answers) override {
    absl::Status status = worm_->Query(hashes, answers);
    // Unless `LosesKeys` is set, also answers yes for 1 hash in 1351. The tested filter's
    // false-positive rate is about 1 in 135, so the flaw makes that rate 10% higher.
    for (const uint64_t hash : hashes) *answers++ |= !LosesKeys && hash % 1351 == 0;
    return status;
  }

 private:
  std::unique_ptr<SchemeFilter> worm_;
};

TEST(Instrument, CatchesASchemeThatIsTenPercentWorse) {
  Scheme scheme = Named("worm");
  EXPECT_EQ(RunOne(scheme, {1023, 7}, 100, 1'000'000).verdict, Verdict::kMatches);
  scheme.make = Flawed<false>::Make;
  for (uint64_t seed = 0; seed < 3; ++seed) {
    const Result result = RunOne(scheme, {1023, 7}, 100, 1'000'000, seed);
    EXPECT_EQ(result.verdict, Verdict::kWorse);
    EXPECT_TRUE(result.goes_against_library());
  }
}

TEST(Instrument, CatchesFalseNegatives) {
  Scheme scheme = Named("worm");
  scheme.make = Flawed<true>::Make;
  const Result result = RunOne(scheme, {1023, 7}, 100, 1000);
  EXPECT_GT(result.false_negatives, 0U);
  EXPECT_TRUE(result.goes_against_library());
}

TEST(Instrument, CountsDependOnTheSeedAndNotOnTheThreads) {
  const auto tally = [](uint64_t seed, int threads) {
    return RunOne(Named("worm"), {63, 7}, 6, 500'000, seed, 0.9, threads).tally;
  };
  EXPECT_EQ(tally(1, 1).queries, 500'000U);
  EXPECT_EQ(tally(1, 1).hits, tally(1, 5).hits);
  EXPECT_EQ(tally(1, 1).squared_hits, tally(1, 5).squared_hits);
  EXPECT_NE(tally(1, 1).squared_hits, tally(2, 1).squared_hits);
}

TEST(Schemes, ShippedFiltersMatchAndDoubleHashingIsCaught) {
  for (const char* name :
       {"worm", "independent", "blocked-worm", "blocked-independent", "parquet", "cuckoo"}) {
    EXPECT_EQ(RunOne(Named(name), {4608, 7}, 400, 1'000'000).verdict, Verdict::kMatches) << name;
  }
  for (const char* name : {"worm-even", "double-fastrange", "double-modulo", "double-mask",
                           "enhanced-double", "blocked-double"}) {
    const Result result = RunOne(Named(name), {512, 24}, 15, 1'000'000);
    EXPECT_EQ(result.verdict, Verdict::kWorse) << name;
    EXPECT_EQ(result.false_negatives, 0U);
    EXPECT_FALSE(result.goes_against_library());
  }
}

TEST(Schemes, TheTimedCodeGivesTheSameAnswersAsTheMeasuredCode) {
  std::vector<uint64_t> hashes(3000);
  for (size_t i = 0; i < hashes.size(); ++i) hashes[i] = support::RandomWord(1, i);
  for (const Scheme& scheme : Schemes()) {
    for (const int probes : {1, 2, 3, 4, 7, 8, 13, 17, 64}) {
      const size_t keys = 3000 / static_cast<size_t>(probes + 8);
      const Shape shape = Must(scheme.fit({4000, probes}, keys));
      const auto answers = [&](Calls calls) {
        const std::unique_ptr<SchemeFilter> filter = Must(scheme.make(shape, calls));
        std::array<bool, 3000> found{};
        EXPECT_TRUE(filter->Insert({hashes.data(), keys}).ok() && filter->Finish().ok() &&
                    filter->Query(hashes, found.data()).ok());
        EXPECT_EQ(std::count(found.data(), found.data() + keys, false), 0) << scheme.name;
        return found;
      };
      ASSERT_TRUE(answers(Calls::kInBatches) == answers(Calls::kKeyByKey))
          << scheme.name << " " << probes;
    }
  }
}

TEST(Schemes, AUsersSchemeGetsTheSameCountsAsTheCommands) {
  const auto scheme = [](uint64_t hash, uint64_t bits, absl::Span<uint64_t> indices) {
    DoubleFastrange probes = DoubleFastrange::Start(hash, bits);
    for (uint64_t& index : indices) index = probes.Next(bits);
  };
  SimulationOptions options;
  options.queries = 100'000;
  EXPECT_EQ(Must(SimulateScheme({63, 7}, 6, scheme, options)).false_positives,
            RunOne(Named("double-fastrange"), {63, 7}, 6, 100'000).tally.hits);
}

TEST(Schemes, TheRatesOfTheWordLayoutsHoldAtEveryNumberOfProbes) {
  // In one cache line, it matters most which word can be a key's first.
  for (const char* name : {"words-worm", "words-remix", "pairs-worm", "one-word"}) {
    for (const int probes : {2, 3, 5, 6, 9, 11}) {
      const Result result = RunOne(Named(name), {512, probes}, 60, 400'000);
      EXPECT_EQ(result.verdict, Verdict::kMatches) << name << " " << probes;
    }
  }
  // With 2^j words a key, xor only permutes a block, so two different formulas must agree.
  for (const int probes : {2, 4, 8}) {
    const Shape shape{uint64_t{512} * 1001, probes};
    EXPECT_NEAR(XoredWordsRate(shape, 20'000, shape.bits / 64, Pairs::kMayRepeat) /
                    PairsInBlockRate(shape, 20'000),
                1, 1e-8);
  }
}

TEST(Schemes, ANarrowWormAddsThePredictedRate) {
  const Shape shape{(1 << 20) + 1, 16};
  const uint64_t keys = OptimalKeys(shape.bits, shape.probes);
  const Result result = RunOne(Named("worm32"), shape, keys, 3'000'000);
  const double predicted = result.expected + rates::OverlapRate(32, shape.bits, 16, keys) +
                           rates::ShortCycleRate(32, shape.bits, 16, keys);
  EXPECT_EQ(result.verdict, Verdict::kWorse);
  EXPECT_NEAR(result.measured() / predicted, 1, 0.15);
}

// Dillinger's study lists every range whose 32-bit worm repeats within 32 steps. They are the
// multiples of 2^27, plus or minus 1, and each doubling of the multiple halves the cycle.
TEST(Schemes, ANarrowWormHasTheCyclesThatTheStudySaved) {
  for (uint64_t multiple = 1; multiple <= 32; ++multiple) {
    const int saved = multiple % 16 == 0  ? 2
                      : multiple % 8 == 0 ? 4
                      : multiple % 4 == 0 ? 8
                      : multiple % 2 == 0 ? 16
                                          : 32;
    for (const uint64_t range : {(multiple << 27) - 1, (multiple << 27) + 1}) {
      if (range >> 32 != 0) continue;
      EXPECT_EQ(1 << rates::Log2CycleLength(range, 32), saved) << range;
      Worm32 worm = Worm32::Start(uint64_t{12345} << 32, range);
      int steps = 0;
      do {
        worm.Next(range);
      } while (++steps < 100 && static_cast<uint32_t>(worm.product) != 12345);
      EXPECT_EQ(steps, saved) << range;
    }
  }
}

TEST(KeySource, NoKeyRepeats) {
  const std::vector<std::string_view> lines = {"a", "b", "c", "d", "e"};
  std::vector<KeySource> sources = {Must(KeySource::OfLines(lines, "xxh3")),
                                    Must(KeySource::OfLines(lines, "nasam"))};
  for (const Pattern& pattern : Patterns())
    sources.push_back(Must(KeySource::OfPattern(pattern.name, "none")));
  for (const KeySource& source : sources) {
    std::vector<uint64_t> keys(std::min<uint64_t>(source.size(), 5000));
    source.Fill(3, 0, absl::MakeSpan(keys).first(2));
    source.Fill(3, 2, absl::MakeSpan(keys).subspan(2));
    EXPECT_EQ(std::set(keys.begin(), keys.end()).size(), keys.size()) << source.pattern_name();
  }
}

TEST(Experiments, EveryCaseHasAShapeAndARate) {
  for (const Experiment& experiment : Experiments()) {
    for (const Case& row : experiment.cases()) {
      const double rate =
          row.scheme->expected(Must(row.scheme->fit(row.asked, row.keys)), row.keys);
      ASSERT_TRUE(rate > 0 && rate <= row.target.value_or(0.5))
          << experiment.name << " " << row.asked.bits;
    }
  }
}

}  // namespace
}  // namespace wormhash::simulation
