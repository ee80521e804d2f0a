// A test that guards the false-positive rate of a filter. To guard your own, copy this file and
// replace MyFilter. The simulation is seeded, so the test gives the same result on every run.

#include <cstdint>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/hashers.h"
#include "wormhash/simulate.h"
#include "wormhash/worm.h"

namespace {

// This stands for your filter. It has 10 bits a key, and promises a rate of 1% from 10 keys up.
class MyFilter {
 public:
  explicit MyFilter(size_t capacity)
      : range_(wormhash::OddRange::AtLeast(10 * capacity)), bits_(range_.size()) {}

  void Add(const std::string& key) {
    wormhash::Worm worm(wormhash::Xxh3()(key));
    for (int i = 0; i < kProbes; ++i) bits_[worm.Next(range_)] = true;
  }

  bool Test(const std::string& key) const {
    wormhash::Worm worm(wormhash::Xxh3()(key));
    for (int i = 0; i < kProbes; ++i) {
      if (!bits_[worm.Next(range_)]) return false;
    }
    return true;
  }

 private:
  static constexpr int kProbes = 7;
  wormhash::OddRange range_;
  std::vector<bool> bits_;
};

class MyFilterTest : public testing::TestWithParam<uint64_t> {};

TEST_P(MyFilterTest, KeepsItsRateOnEveryPatternOfKeys) {
  const auto make_filter = [](const std::vector<std::string>& keys) {
    MyFilter filter(keys.size());
    for (const std::string& key : keys) filter.Add(key);
    return [filter](const std::string& key) { return filter.Test(key); };
  };
  const auto result = wormhash::SimulateFilter(make_filter, GetParam(), /*promised_rate=*/0.01);
  ASSERT_TRUE(result.ok()) << result.status();  // A false negative fails here.
  EXPECT_TRUE(result->passed()) << result->Summary();
}

// Small filters are the likeliest to miss their rate.
INSTANTIATE_TEST_SUITE_P(Keys, MyFilterTest, testing::Values(10, 1000));

}  // namespace
