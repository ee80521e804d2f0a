#include "wormhash/worm.h"

#include <algorithm>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "absl/numeric/bits.h"
#include "absl/numeric/int128.h"
#include "gtest/gtest.h"
#include "wormhash/rates/word_limits.h"
#include "wormhash/tests/testing.h"

namespace wormhash {
namespace {

using testing::RandomWords;

static_assert(!std::is_constructible_v<OddRange, uint64_t>);
static_assert(Worm(uint64_t{1} << 63).Next(OddRange::AtMost(1000)) == 499);

TEST(OddRange, RoundsToAnOddSize) {
  EXPECT_EQ(OddRange::AtMost(0).size(), 1U);
  EXPECT_EQ(OddRange::AtMost(2).size(), 1U);
  EXPECT_EQ(OddRange::AtMost(999).size(), 999U);
  EXPECT_EQ(OddRange::AtMost(1000).size(), 999U);
  EXPECT_EQ(OddRange::AtLeast(1000).size(), 1001U);
  EXPECT_EQ(OddRange::AtLeast(UINT64_MAX).size(), UINT64_MAX);
}

TEST(Worm, PortableMultiplyEqualsThe128BitOne) {
  std::vector<uint64_t> words = RandomWords(100, 1);
  words.insert(words.end(), {0, 1, UINT32_MAX, uint64_t{1} << 32, UINT64_MAX});
  for (const uint64_t a : words) {
    for (const uint64_t b : words) {
      const internal::WideProduct product = internal::PortableWideMultiply(a, b);
      ASSERT_EQ(absl::MakeUint128(product.high, product.low), absl::uint128(a) * b);
    }
  }
}

TEST(Worm, MixedRangesGiveTheDigitsOfOneWideIndex) {
  for (const uint64_t hash : RandomWords(100, 2)) {
    Worm worm(hash);
    uint64_t index = 0;
    for (const uint64_t size : {7U, 1001U, 3U, 65535U})
      index = index * size + worm.Next(OddRange::AtMost(size));
    EXPECT_EQ(index, Worm(hash).Next(OddRange::AtMost(uint64_t{7} * 1001 * 3 * 65535)));
  }
}

TEST(Worm, SkipEqualsStepping) {
  Worm stepped(0x0123456789abcdef);
  for (uint64_t steps = 0; steps < 200; ++steps, stepped.Next(OddRange::AtMost(511))) {
    Worm skipped(0x0123456789abcdef);
    skipped.Skip(OddRange::AtMost(511), steps);
    ASSERT_EQ(skipped.state(), stepped.state());
  }
}

TEST(Worm, NextNonZeroSpansOneToTheLargestValue) {
  for (int bits = 1; bits <= 64; ++bits) {
    EXPECT_EQ(Worm(0).NextNonZero(bits), 1U);
    EXPECT_EQ(Worm(UINT64_MAX).NextNonZero(bits), UINT64_MAX >> (64 - bits));
  }
  EXPECT_EQ(Worm(UINT64_MAX).NextNonZero(0), 1U);
  EXPECT_EQ(Worm(UINT64_MAX).NextNonZero(99), UINT64_MAX);
}

// Returns a Worm that acts as if its state had only `width` bits, by keeping the low bits zero.
Worm NarrowWorm(uint64_t state, int width) { return Worm(state << (64 - width)); }

using rates::Log2CycleLength;

TEST(Worm, CycleLengthFormulaMatchesBruteForce) {
  for (int width = 2; width <= 11; ++width) {
    for (uint64_t range = 1; range < uint64_t{2} << width; range += 2) {
      Worm worm = NarrowWorm(1, width);
      uint64_t steps = 0;
      do {
        worm.Next(OddRange::AtMost(range));
        ++steps;
      } while (worm.state() != NarrowWorm(1, width).state());
      ASSERT_EQ(steps, uint64_t{1} << Log2CycleLength(range, width)) << range << " " << width;
    }
  }
  EXPECT_EQ(Log2CycleLength((1U << 27) + 1, 32), 5);
  EXPECT_EQ(Log2CycleLength((1U << 28) - 1, 32), 4);
  EXPECT_EQ(Log2CycleLength((1U << 31) - 1, 32), 1);
}

// For every hash of `width` bits, skips `skip` indices and draws the next `count` as a tuple.
// Returns whether all possible tuples occur equally often, to within 1.
template <typename Step>
bool LosesNoEntropy(int width, uint64_t range, int skip, int count, Step step) {
  std::vector<int> seen(internal::Power(range, static_cast<uint64_t>(count)));
  for (uint64_t hash = 0; hash < uint64_t{1} << width; ++hash) {
    uint64_t state = NarrowWorm(hash, width).state();
    uint64_t tuple = 0;
    for (int i = 0; i < skip + count; ++i)
      tuple = (i > skip ? tuple * range : 0) + step(state, range);
    ++seen[tuple];
  }
  const auto [fewest, most] = std::minmax_element(seen.begin(), seen.end());
  return *most - *fewest <= 1;
}

TEST(Worm, ConsecutiveIndicesLoseNoEntropy) {
  const auto odd_step = [](uint64_t& state, uint64_t range) {
    Worm worm(state);
    const uint64_t index = worm.Next(OddRange::AtMost(range));
    state = worm.state();
    return index;
  };
  for (const int width : {5, 10}) {
    for (uint64_t range = 3; range < 40; range += 2) {
      for (int skip = 0; skip < 8; ++skip) {
        for (int count = 1; count <= 3; ++count)
          ASSERT_TRUE(LosesNoEntropy(width, range, skip, count, odd_step)) << range;
      }
    }
  }
  const auto any_step = [](uint64_t& state, uint64_t range) {
    const internal::WideProduct product = internal::WideMultiply(state, range);
    state = product.low;
    return product.high;
  };
  EXPECT_FALSE(LosesNoEntropy(10, 12, 3, 2, any_step));
}

}  // namespace
}  // namespace wormhash
