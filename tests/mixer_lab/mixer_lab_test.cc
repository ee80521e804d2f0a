#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/internal/mixer_table.h"
#include "wormhash/mixer_lab/avalanche.h"
#include "wormhash/mixer_lab/search.h"
#include "wormhash/mixer_lab/stream.h"
#include "wormhash/mixer_lab/weights.h"
#include "wormhash/tests/simd/targets.h"
#include "wormhash/tests/testing.h"

namespace wormhash::lab {
namespace {

using testing::ForEachTarget;
using testing::Invalid;
using testing::Must;
using testing::RandomWords;

support::Control TwoThreads() { return {2, nullptr, nullptr}; }

Mixer Named(const std::string& name) { return Must(Mixer::Parse(name)); }

TEST(Mixer, NotationRoundTripsAndInverts) {
  EXPECT_EQ(Named("ettinger").Notation(),
            "xor:db4f0b9175ae2165 mul:4823a80b2006e21b xr:12,43 xor:9e3779b97f4a7c15 "
            "mul:0000000081383173 xs:28");
  for (const auto& known : internal::kMixers)
    EXPECT_EQ(Named(Named(known.name).Notation()).Mix(12345), Named(known.name).Mix(12345));
  const Mixer own = Named(" xs:1,63 xr:32,1\tmul:0x3 xs:1 xor:FF ");
  for (const uint64_t x : RandomWords(100, 1)) ASSERT_EQ(own.Unmix(own.Mix(x)), x);
}

TEST(Mixer, ErrorsPointAtTheStep) {
  EXPECT_TRUE(
      Invalid(Mixer::Parse("xs:33 mul:10"), "step 2 of the mixer, 'mul:10': an even multiplier"));
  EXPECT_TRUE(Invalid(Mixer::Parse("xr:7"), "'xr:7': a single xor-rotation"));
  for (const char* step : {"xs:0", "xs:64", "xs:", "xs:3,3", "xr:1,2,3", "mul:g", "mul:-1",
                           "mul:10000000000000001", "add:1", "xs"}) {
    EXPECT_TRUE(Invalid(Mixer::Parse(std::string("xs:1 ") + step), "step 2")) << step;
  }
  EXPECT_TRUE(Invalid(Mixer::Parse("murmur"), "choose from murmur3"));
}

TEST(Avalanche, ReproducesKnownValues) {
  const auto statistic = [](const char* name, int order, int log2_samples) {
    return Must(MeasureAvalanche(Named(name), {order, log2_samples}, TwoThreads())).statistic;
  };
  EXPECT_NEAR(statistic("rrmxmx", 2, 16), 0.987, 5e-4);
  EXPECT_NEAR(statistic("murmur3", 2, 16), 22.690, 5e-4);
  EXPECT_NEAR(statistic("variant13", 2, 16), 5.126, 5e-4);
  EXPECT_NEAR(statistic("rrmxmx", 1, 20), 1.032, 5e-4);
  EXPECT_NEAR(statistic("murmur3", 1, 20), 1.022, 5e-4);
  EXPECT_NEAR(statistic("variant13", 1, 20), 0.975, 5e-4);
}

// Compares MeasureAvalanche() with a direct computation. Using 5 bins for the 64 bit flips tests
// bins of unequal size. With 2^13 samples, a bin has more trials than a 16-bit counter can hold.
void ExpectEqualsDefinition(int log2_samples) {
  const Mixer mixer = Named("xor:1 xs:9,20 mul:9fb21c651e98df25 xr:3,40");
  const AvalancheOptions options{1, log2_samples, 5, 77, 9, true};
  std::vector<double> excess(size_t{5} * 64);
  std::vector<double> trials(5);
  for (size_t p = 0; p < 64; ++p) {
    for (uint64_t n = 9; n < 9 + (uint64_t{1} << log2_samples); ++n, ++trials[p % 5]) {
      const uint64_t flips = mixer.Mix(77 * n) ^ mixer.Mix(77 * n ^ ~(uint64_t{1} << p));
      for (size_t bit = 0; bit < 64; ++bit)
        excess[p % 5 * 64 + bit] += (flips >> bit & 1) != 0 ? 1 : -1;
    }
  }
  ForEachTarget([&] {
    const Avalanche result = Must(MeasureAvalanche(mixer, options, {}));
    for (size_t cell = 0; cell < excess.size(); ++cell)
      ASSERT_DOUBLE_EQ(result.z_scores[cell], excess[cell] / std::sqrt(trials[cell / 64]));
  });
}

TEST(Avalanche, EveryKernelEqualsTheDefinition) {
  for (const int log2_samples : {3, 7, 13}) ExpectEqualsDefinition(log2_samples);
}

TEST(Avalanche, AlwaysFlippingBitsDoNotOverflowTheCounters) {
  const Avalanche result = Must(MeasureAvalanche(Named("xor:0"), {1, 21}, {}));
  EXPECT_NEAR(result.statistic, 1 << 21, 1e-3);
}

TEST(Avalanche, MasksAreInLexicographicOrder) {
  const std::vector<uint64_t> masks = MasksOfWeight(3);
  EXPECT_EQ(masks.size(), 41664U);
  EXPECT_EQ(masks[1], 0b1011U);
  EXPECT_EQ(masks[62], 0b1101U);
}

TEST(Weights, SeparateWeakMixersFromRrmxmx) {
  const Weights good = Must(MeasureWeights(Named("rrmxmx"), 10, 0, TwoThreads()));
  EXPECT_NEAR(good.mean, 1, 0.01);
  EXPECT_NEAR(good.deviation, good.ideal_deviation, 0.01);
  for (const char* weak : {"murmur3", "variant13"}) {
    EXPECT_GT(Must(MeasureWeights(Named(weak), 10, 0, TwoThreads())).fits[0].fit,
              1.5 * good.fits[0].fit)
        << weak;
  }
}

TEST(Stream, ReversesThenComplementsThenRotates) {
  uint64_t words[2];
  FillStream(Named("xor:0"), {3, 4, true, true}, 1, absl::MakeSpan(words));
  EXPECT_EQ(words[0], 0xf3ffffffffffffffU);
  EXPECT_EQ(words[1], 0xf9ffffffffffffffU);
  FillStream(Named("moremur"), {1, 0, false, false, true}, 0, absl::MakeSpan(words));
  EXPECT_EQ(words[1], 0xbd4941aee255403cU);
}

TEST(Search, ImprovesOnUnseenInputsAndRepeats) {
  const SearchOptions options{2, 12, 1, 1e9, 40};
  const SearchResult result = Must(SearchMixers(Named("murmur3"), options, TwoThreads()));
  EXPECT_LT(result.statistic - 1, (result.start_statistic - 1) / 2);
  EXPECT_NE(result.statistic, result.searched_statistic);
  EXPECT_EQ(Must(MeasureAvalanche(Named(result.best.Notation()), {2, 12}, {})).statistic,
            result.statistic);
  EXPECT_EQ(Must(SearchMixers(Named("murmur3"), options, {})).best.Notation(),
            result.best.Notation());
}

}  // namespace
}  // namespace wormhash::lab
