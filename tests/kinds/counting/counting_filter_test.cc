#include <algorithm>
#include <cstring>
#include <map>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/codes/codes.h"
#include "wormhash/tests/simd/targets.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Fails;
using testing::Hashes;
using testing::Must;
using testing::RandomWords;

using Counting = CountingFilter<>;

Counting Counted(const Hashes& hashes, uint64_t ceiling = kDefaultCeiling, double rate = 0.01) {
  Counting filter = Must(Counting::WithCeiling(ceiling, rate));
  EXPECT_EQ(filter.InsertHashBatch(hashes), absl::OkStatus());
  return filter;
}

template <typename Filter>
std::vector<uint64_t> CountsOf(const Filter& filter, const Hashes& hashes) {
  std::vector<uint64_t> counts(hashes.size());
  EXPECT_EQ(filter.CountColumn(KeyColumn::OfHashes(hashes), absl::MakeSpan(counts)),
            absl::OkStatus());
  return counts;
}

// Applies each operation to a counting filter and to an exact map, and checks that they agree.
class CountingModel {
 public:
  CountingModel(uint64_t ceiling, double rate) : rate_(rate), filter_(Counted({}, ceiling, rate)) {}

  void Step(uint64_t action, const Hashes& hashes) {
    const Counting other = Counted(hashes, filter_.ceiling(), rate_);
    const std::string bytes = Must(other.ToBytes());
    if (action < 4) {
      for (const uint64_t hash : hashes) ++counts_[Code(hash)];
    }
    for (size_t i = 0; action == 0 && i < hashes.size(); ++i)
      ASSERT_TRUE(filter_.InsertHash(hashes[i]).ok());
    absl::Status status;
    if (action == 1) status = filter_.InsertHashBatch(hashes);
    if (action == 2) status = filter_.UnionWith(other);
    if (action == 3) status = filter_.UnionWith(Must(FilterView<Counting>::FromBytes(bytes)));
    ASSERT_EQ(status, absl::OkStatus());
    if (action == 4 || action == 5) Erase(hashes, /*singly=*/action == 4);
    if (action == 6) EraseAllBut(hashes.size() % 40 + 1);
    if (action == 7) filter_ = Must(Counting::FromBytes(Must(filter_.ToBytes())));
    if (action == 8) filter_ = Counting(filter_);
  }

  void Check(const Hashes& pool) {
    ASSERT_EQ(filter_.EstimatedKeyCount(), counts_.size());
    std::vector<uint64_t> expected;
    for (const uint64_t hash : pool)
      expected.push_back(counts_.count(Code(hash)) != 0 ? counts_[Code(hash)] : 0);
    const std::string bytes = Must(filter_.ToBytes());
    const auto view = Must(FilterView<Counting>::FromBytes(bytes));
    ASSERT_TRUE(CountsOf(filter_, pool) == expected);
    ASSERT_TRUE(CountsOf(view, pool) == expected);
    for (size_t i = 0; i < pool.size(); i += 37) {
      ASSERT_EQ(filter_.CountHash(pool[i]), expected[i]);
      ASSERT_EQ(view.MayContainHash(pool[i]), expected[i] != 0);
    }
    // A new filter with the same counts must give the same file, whatever this filter's history.
    const Counting fresh = Counted(Members(1), filter_.ceiling(), rate_);
    ASSERT_TRUE(Must(fresh.ToBytes()) == bytes && fresh == filter_);
  }

 private:
  uint64_t Code(uint64_t hash) const { return internal::Spread(hash) >> spare_bits_; }

  // Returns a hash for each code in `counts_`, repeated as often as the code's count. If `spared`
  // is above 1, omits the codes that are multiples of `spared`.
  Hashes Members(uint64_t spared) const {
    Hashes hashes;
    for (const auto& [code, count] : counts_) {
      if (spared == 1 || code % spared != 0)
        hashes.insert(hashes.end(), count, testing::HashOfCode(code << spare_bits_));
    }
    std::sort(hashes.begin(), hashes.end());
    return hashes;
  }

  void EraseAllBut(uint64_t spared) { Erase(Members(spared), /*singly=*/false); }

  void Erase(const Hashes& hashes, bool singly) {
    size_t found = 0;
    for (const uint64_t hash : hashes) {
      const auto at = counts_.find(Code(hash));
      const bool is_there = at != counts_.end();
      found += is_there ? 1 : 0;
      if (is_there && --at->second == 0) counts_.erase(at);
      ASSERT_TRUE(!singly || Must(filter_.EraseHash(hash)) == is_there);
    }
    ASSERT_TRUE(singly || Must(filter_.EraseColumn(KeyColumn::OfHashes(hashes))) == found);
  }

  const double rate_;
  Counting filter_;
  const int spare_bits_ = 64 - filter_.shape().fingerprint_bits;
  std::map<uint64_t, uint64_t> counts_;
};

TEST(CountingFilter, AgreesWithAnExactModelThroughRandomHistories) {
  const std::pair<uint64_t, double> sizes[] = {
      {kDefaultCeiling, 1e-9}, {kDefaultCeiling, 0.01}, {3000, 0.3}, {100, 0.5}};
  uint64_t seed = 0;
  testing::ForEachTarget([&] {
    for (const auto& [ceiling, rate] : sizes) {
      SCOPED_TRACE(++seed);
      // The first 1500 hashes all fall in one page, so that some spill into the overflow tree.
      Hashes pool = testing::Crowd(1500, 12, seed);
      for (const uint64_t hash : RandomWords(6000, seed + 1000)) pool.push_back(hash);
      CountingModel model(ceiling, rate);
      for (const uint64_t word : RandomWords(40, seed + 2000)) {
        const size_t range = (word >> 8) % 3 == 0 ? 1 + (word >> 16) % 2000 : pool.size();
        model.Step(word % 9, testing::DrawFrom(pool, range, (word >> 32) % 4000, word));
        model.Check(pool);
        ASSERT_FALSE(HasFailure()) << "action " << word % 9;
      }
    }
  });
}

TEST(CountingFilter, ShrinksThroughEveryDepthAndGrowsAgain) {
  const Hashes hashes = RandomWords(300000, 1);
  Counting filter = Counted(hashes);
  for (size_t left = hashes.size(); left > 0;) {
    const size_t going = left / 3 + 1;
    left -= going;
    const auto gone = absl::MakeConstSpan(hashes).subspan(left, going);
    ASSERT_EQ(Must(filter.EraseColumn(KeyColumn::OfHashes(gone))), going);
    ASSERT_TRUE(filter == Counted({hashes.data(), hashes.data() + left})) << left;
    if (left < 20000 && left > 13000) {
      Counting again = Counted({hashes.data() + left, hashes.data() + hashes.size()});
      ASSERT_TRUE(filter.UnionWith(again).ok() && filter == Counted(hashes));
      Must(filter.EraseColumn(KeyColumn::OfHashes(absl::MakeConstSpan(hashes).subspan(left))));
    }
  }
  EXPECT_EQ(Must(filter.ToBytes()), Must(Counted({}).ToBytes()));
}

Hashes WithLargeCounts(const Hashes& hashes) {
  Hashes repeated;
  for (size_t i = 0; i < hashes.size(); ++i) repeated.insert(repeated.end(), 4 + i % 3, hashes[i]);
  return repeated;
}

TEST(CountingFilter, AViewFindsEveryLargeCountHoweverTheCodesAreSpread) {
  for (const size_t count : {1U, 2U, 15U, 16U, 17U, 97U, 20000U}) {
    // Varies how many hashes are clustered, to test both interpolation search and binary search.
    for (const size_t crowded : {size_t{0}, count / 10, count}) {
      Hashes hashes = RandomWords(count - crowded, count);
      for (const uint64_t hash : testing::Crowd(crowded, 20, 1)) hashes.push_back(hash);
      if (count > 2) hashes[0] = testing::HashOfCode(0);
      if (count > 2) hashes[1] = testing::HashOfCode(UINT64_MAX);
      const std::string bytes =
          Must(Counted(WithLargeCounts(hashes), kDefaultCeiling, 1e-9).ToBytes());
      const auto view = Must(FilterView<Counting>::FromBytes(bytes));
      const std::vector<uint64_t> counts = CountsOf(view, hashes);
      for (size_t i = 0; i < count; ++i) {
        ASSERT_EQ(counts[i], 4 + i % 3) << count << " codes, of which " << crowded << " crowd";
        ASSERT_EQ(view.CountHash(hashes[i]), 4 + i % 3);
      }
    }
  }
}

TEST(CountingFilter, AViewGivesNoLowCountIfItsLargeCodesAreDamaged) {
  constexpr size_t kLarge = 600;
  const Hashes hashes = RandomWords(kLarge, 1);
  const std::string intact = Must(Counted(WithLargeCounts(hashes), 1 << 20, 1e-6).ToBytes());
  // The file ends with a table of the keys whose counts are above 3. It holds each key's hash code
  // (8 bytes), then each key's count (4 bytes), and last the number of keys (8 bytes).
  const size_t start = intact.size() - 8 * (1 + kLarge / 2 + kLarge);
  for (const size_t every : {1U, 2U, 50U}) {
    for (const uint64_t mask : {uint64_t{0}, uint64_t{1} << 63, UINT64_MAX >> 24, UINT64_MAX}) {
      std::string bytes = intact;
      const Hashes noise = RandomWords(kLarge, every);
      for (size_t i = 0; i < kLarge; i += every) {
        const uint64_t word = noise[i] & mask;
        std::memcpy(&bytes[start + 8 * i], &word, 8);
      }
      bytes = testing::WithWordChanged(bytes, 1, 0);
      const auto view = Must(FilterView<Counting>::FromBytes(bytes));
      const std::vector<uint64_t> counts = CountsOf(view, hashes);
      for (size_t i = 0; i < kLarge; ++i) {
        ASSERT_TRUE(counts[i] == 4 + i % 3 || counts[i] == kMaxCount) << counts[i];
        ASSERT_EQ(view.CountHash(hashes[i]), counts[i]);
      }
      EXPECT_GE(static_cast<size_t>(std::count(counts.begin(), counts.end(), kMaxCount)),
                kLarge / every);
    }
  }
}

// If erasing these hashes took quadratic time, this test would run for minutes.
TEST(CountingFilter, HashesThatCrowdOnePageAreErasedAndLeaveTheOthers) {
  const Hashes hashes = testing::Crowd(300000, 10, 1);
  Counting filter = Counted(hashes, kDefaultCeiling, 1e-9);
  const auto gone = absl::MakeConstSpan(hashes).subspan(3000);
  EXPECT_EQ(Must(filter.EraseColumn(KeyColumn::OfHashes(gone))), gone.size());
  const Counting kept = Counted({hashes.begin(), hashes.begin() + 3000}, kDefaultCeiling, 1e-9);
  EXPECT_TRUE(Must(filter.ToBytes()) == Must(kept.ToBytes()));
}

TEST(CountingFilter, CountsExactlyUpToTheLargestAndThenStaysThere) {
  Counting filter = Must(Counting::ForRate(1e-6));
  ASSERT_TRUE(filter.Insert("often").ok());
  const uint64_t rare_bits = filter.bit_count();
  for (int doublings = 0; doublings < 31; ++doublings) ASSERT_TRUE(filter.UnionWith(filter).ok());
  Counting almost = filter;
  ASSERT_TRUE(Must(almost.Erase("often")) && almost.UnionWith(filter).ok());
  EXPECT_EQ(almost.Count("often"), kMaxCount - 1);
  EXPECT_EQ(almost.bit_count(), rare_bits + 128);
  ASSERT_TRUE(almost.Insert("often").ok() && almost.Insert("often").ok());
  almost = Must(Counting::FromBytes(Must(almost.ToBytes())));
  EXPECT_TRUE(Must(almost.Erase("often")));
  EXPECT_EQ(almost.Count("often"), kMaxCount);
}

TEST(CountingFilter, DistinctKeysTakeTwoBitsMoreThanInAGrowingFilter) {
  const Hashes keys = RandomWords(100000, 2);
  const auto bits = [](const auto& filter) {
    return static_cast<double>(filter.bit_count()) / 1e5;
  };
  EXPECT_NEAR(bits(testing::FilterOf<Counting>(keys, 1e6, 1e-6)),
              bits(testing::FilterOf<GrowingFilter<>>(keys, 1e6, 1e-6)) + 2, 0.1);
}

TEST(CountingFilter, ABuilderKeepsTheRepeats) {
  const Hashes hashes = testing::DrawFrom(RandomWords(5000, 3), 5000, 20000, 4);
  FilterBuilder<Counting> builder;
  builder.AddHashBatch(hashes);
  EXPECT_EQ(Must(std::move(builder).Build(0.01)), Counted(hashes));
}

TEST(CountingFilter, ColumnsSkipNullsAndFailuresGiveTheLargestCount) {
  const std::vector<std::string> keys = {"a", "b", "a", "c"};
  const uint8_t valid = 0b0111;
  const KeyColumn column = KeyColumn::Of(keys).WithValidity(&valid);
  AnyFilter filter = Must(Counting::ForRate(1e-6));
  ASSERT_TRUE(filter.InsertColumn(column).ok() && filter.Insert("c").ok());
  std::vector<uint64_t> counts(4);
  ASSERT_EQ(filter.CountColumn(column, absl::MakeSpan(counts)), absl::OkStatus());
  EXPECT_EQ(counts, (Hashes{2, 1, 2, 0}));
  ASSERT_EQ(AnyFilterView(filter).CountBatch(keys, absl::MakeSpan(counts)), absl::OkStatus());
  EXPECT_EQ(counts, (Hashes{2, 1, 2, 1}));
  EXPECT_EQ(Must(filter.EraseColumn(column)), 3U);
  EXPECT_EQ(Must(filter.EraseBatch(keys)), 1U);
  EXPECT_EQ(Must(filter.CountText("c")), 0U);

  EXPECT_TRUE(testing::Invalid(filter.CountBatch(keys, {counts.data(), 3}), "room for only 3"));
  EXPECT_EQ(counts, (Hashes{kMaxCount, kMaxCount, kMaxCount, 1}));
  EXPECT_TRUE(Fails(Must(AnyFilter::ForRate(0.01)).Count("a"),
                    absl::StatusCode::kFailedPrecondition, "only a counting filter can"));
}

TEST(CountingFilter, LoadingRefusesLargeCountsThatDoNotMatchTheTags) {
  const std::string bytes = Must(Counted({1, 1, 1, 1, 2, 3, 3, 3}).ToBytes());
  // One key has a count above 3, so the file's last three words are that key's hash code, its
  // padded count, and the number of such keys.
  for (const auto& [from_end, flipped] :
       std::vector<std::pair<size_t, uint64_t>>{{1, 1},
                                                {1, UINT64_MAX},
                                                {2, 1},
                                                {2, uint64_t{1} << 32},
                                                {3, 1},
                                                {3, uint64_t{1} << 63}}) {
    const std::string damaged = testing::WithWordChanged(bytes, from_end, flipped);
    EXPECT_TRUE(Fails(Counting::FromBytes(damaged), absl::StatusCode::kDataLoss, "damaged"));
  }
  const std::string without_code = testing::WithWordChanged(bytes, 3, 1);
  EXPECT_EQ(Must(FilterView<Counting>::FromBytes(without_code)).CountHash(1), kMaxCount);
}

}  // namespace
}  // namespace wormhash
