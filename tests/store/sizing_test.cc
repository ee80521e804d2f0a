#include <cmath>
#include <cstdint>

#include "gtest/gtest.h"
#include "wormhash/rates/word_limits.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Invalid;
using testing::Must;

constexpr FilterKind kStandard = FilterKind::kStandard;
constexpr FilterKind kBlocked = FilterKind::kBlocked;
constexpr FilterKind kKinds[] = {kStandard, kBlocked, FilterKind::kSplitBlock, FilterKind::kCuckoo};

// The expected rates come from the exact formula, an alternating sum, evaluated to 120 digits.
TEST(Sizing, ExpectedRateIsExact) {
  const auto expect = [](FilterKind kind, Shape shape, uint64_t keys, double exact) {
    EXPECT_NEAR(Must(ExpectedFpRate(kind, shape, keys)) / exact, 1, 2e-6) << shape.bits;
  };
  expect(kStandard, {63, 7}, 6, 7.423112e-03);
  expect(kStandard, {255, 16}, 11, 1.713375e-05);
  expect(kStandard, {1023, 7}, 100, 7.401475e-03);
  expect(kStandard, {1023, 20}, 35, 8.496199e-07);
  expect(kStandard, {8191, 8}, 710, 3.920968e-03);
  expect(kStandard, {8191, 14}, 400, 5.360430e-05);
  expect(kStandard, {65535, 20}, 2271, 9.530519e-07);
  expect(kStandard, {9999999, 7}, 1000000, 8.193733e-03);
  expect(kStandard, {8589934593, 30}, 200000000, 1.092360e-09);
  expect(kBlocked, {512, 7}, 50, 7.501731e-03);
  expect(kBlocked, {1536, 10}, 64, 4.543999e-05);
  expect(kBlocked, {523776, 6}, 52377, 9.744251e-03);
  expect(kBlocked, {523776, 7}, 52377, 9.773224e-03);
  expect(kBlocked, {523776, 12}, 21824, 5.412814e-05);
  expect(kBlocked, {523776, 16}, 16368, 5.582858e-06);
  expect(kBlocked, {8589935104, 9}, 536870912, 8.544581e-04);
}

TEST(Sizing, ForCapacityFindsTheSmallestShape) {
  const auto expect = [](FilterKind kind, uint64_t keys, double rate, Shape smallest) {
    const Shape shape = Must(ShapeForCapacity(kind, keys, rate));
    EXPECT_GE(shape.bits, smallest.bits);
    EXPECT_LE(shape.bits, smallest.bits + smallest.bits / 1000000);
    EXPECT_EQ(shape.probes, smallest.probes);
  };
  expect(kStandard, 1, 1e-07, {39, 15});
  expect(kStandard, 10, 0.01, {99, 6});
  expect(kStandard, 100, 0.01, {963, 7});
  expect(kStandard, 1000, 1e-06, {28761, 20});
  expect(kStandard, 1000000, 0.01, {9592957, 7});
  expect(kStandard, 1000000, 0.0001, {19172959, 13});
  expect(kStandard, 536870912, 0.001, {7718936381, 10});
  expect(kBlocked, 1, 1e-07, {512, 4});
  expect(kBlocked, 10, 0.01, {512, 2});
  expect(kBlocked, 100, 0.01, {1536, 3});
  expect(kBlocked, 1000, 1e-06, {39424, 14});
  expect(kBlocked, 1000000, 0.01, {9938432, 6});
  expect(kBlocked, 1000000, 0.0001, {22078976, 12});
  expect(kBlocked, 536870912, 0.001, {8363454976, 9});
}

TEST(Sizing, ForCapacityMeetsTheRateAtEverySize) {
  for (const FilterKind kind : kKinds) {
    for (uint64_t keys = 0; keys < 1'000'000'000; keys = 7 * keys + 1) {
      for (const double rate : {0.99, 0.3, 0.01, 1e-4, 1e-7}) {
        const Shape shape = Must(ShapeForCapacity(kind, keys, rate, ParquetSizes::kAny));
        ASSERT_LE(Must(ExpectedFpRate(kind, shape, keys)), rate) << keys;
      }
    }
  }
}

TEST(Sizing, NoProbeCountMeetsTheRateOneStepSmaller) {
  for (const auto& [kind, step] : {std::pair{kStandard, 2U}, std::pair{kBlocked, 1024U}}) {
    for (const uint64_t keys : {3U, 200U, 54321U}) {
      for (const double rate : {0.2, 1e-3, 1e-8}) {
        const Shape shape = Must(ShapeForCapacity(kind, keys, rate));
        for (int probes = 1; probes <= 32 && shape.bits > step; ++probes) {
          ASSERT_GT(Must(ExpectedFpRate(kind, {shape.bits - step, probes}, keys)),
                    rate * (1 - 1e-6));
        }
      }
    }
  }
}

TEST(Sizing, AvoidsSizesWithShortCycles) {
  const Shape hazard{(uint64_t{1} << 33) + 1, 30};
  const uint64_t keys = 200'000'000;
  // Each probe multiplies the hash by the filter's size, modulo 2^64. Multiplying by 2^33 + 1
  // leaves a multiple of 2^31 unchanged, so all the probes of this hash hit the same bit.
  Worm stuck(uint64_t{12345} << 31);
  EXPECT_EQ(stuck.Next(OddRange::AtMost(hazard.bits)),
            Worm(stuck).Next(OddRange::AtMost(hazard.bits)));
  const double rate =
      Must(ExpectedFpRate(kStandard, hazard, keys)) + rates::OverlapRate(64, hazard.bits, 30, keys);
  EXPECT_GT(rates::ShortCycleRate(64, hazard.bits, 30, keys), 0.3 * rate);

  const Shape shape = Must(ShapeForCapacity(kStandard, keys, rate * (1 + 1e-9)));
  EXPECT_LT(shape.bits, hazard.bits + hazard.bits / 1000);
  EXPECT_LT(rates::ShortCycleRate(64, shape.bits, shape.probes, keys), 1e-6 * rate);
  EXPECT_EQ(Must(ShapeForMemory(kStandard, keys, 1 << 30)).bits, hazard.bits - 4);
}

TEST(Sizing, ForMemoryFitsAndPicksTheBestProbes) {
  EXPECT_EQ(Must(ShapeForMemory(kStandard, 1000, 1250)), (Shape{9983, 7}));
  EXPECT_EQ(Must(ShapeForMemory(kBlocked, 52377, 65472)), (Shape{523776, 6}));
  EXPECT_EQ(Must(ShapeForMemory(FilterKind::kSplitBlock, 1, 1000)), (Shape{4096, 8}));
  EXPECT_EQ(Must(ShapeForMemory(FilterKind::kSplitBlock, 1, 1000, ParquetSizes::kAny)),
            (Shape{7936, 8}));
  const auto cuckoo = Must(CuckooFilter<>::ForMemory(100000, 160000));
  EXPECT_EQ(cuckoo.fingerprint_bits(), 12);
  EXPECT_LE(8 * cuckoo.words().size(), 160000U);
  for (const FilterKind kind : kKinds) {
    EXPECT_TRUE(Invalid(ShapeForMemory(kind, 10, 7), "too small"));
    EXPECT_TRUE(ShapeForMemory(kind, 0, UINT64_MAX).ok());
  }
}

TEST(Sizing, ImpossibleRequestsNameTheirCause) {
  for (const FilterKind kind : kKinds) {
    for (const double rate : {0.0, 1.0, -0.1, std::nan("")})
      EXPECT_TRUE(Invalid(ShapeForCapacity(kind, 10, rate), "above 0 and below 1"));
    EXPECT_TRUE(Invalid(ShapeForCapacity(kind, 500'000'000, 1e-12), "64-bit hash"));
    EXPECT_TRUE(Invalid(ShapeForCapacity(kind, UINT64_MAX / 8, 0.2), "largest size"));
  }
  EXPECT_TRUE(Invalid(ShapeForCapacity(static_cast<FilterKind>(99), 1, 0.1), "kind"));
  EXPECT_TRUE(Invalid(ExpectedFpRate(kBlocked, {511, 7}, 1), "too few"));
}

TEST(Sizing, ExtremeLoadsHaveExtremeRates) {
  for (const FilterKind kind : kKinds) {
    const Shape shape = Must(ShapeForCapacity(kind, 0, 0.01));
    EXPECT_LE(shape.bits, 512U);
    EXPECT_EQ(Must(ExpectedFpRate(kind, shape, 0)), 0);
    EXPECT_EQ(Must(ExpectedFpRate(kind, shape, UINT64_MAX)), 1);
  }
}

TEST(Sizing, NoKeysMeetAnyRateWithTheSmallestShape) {
  for (const FilterKind kind : {FilterKind::kStandard, FilterKind::kBlocked,
                                FilterKind::kSplitBlock, FilterKind::kCuckoo}) {
    for (const double rate : {1e-300, 5e-324, 1 - 1e-16})
      EXPECT_EQ(Must(ShapeForCapacity(kind, 0, rate)), Must(ShapeForCapacity(kind, 0, 0.5)));
  }
}

}  // namespace
}  // namespace wormhash
