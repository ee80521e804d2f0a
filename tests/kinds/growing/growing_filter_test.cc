#if !defined(_WIN32)
#include <sys/resource.h>
#include <unistd.h>
#endif

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <fstream>
#include <iterator>
#include <set>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/codes/codes.h"
#include "wormhash/tests/simd/targets.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Crowd;
using testing::Fails;
using testing::ForEachTarget;
using testing::Hashes;
using testing::HashOfCode;
using testing::Invalid;
using testing::Must;
using testing::RandomWords;

using Growing = GrowingFilter<>;

Growing GrownFrom(const Hashes& hashes, uint64_t ceiling = kDefaultCeiling, double rate = 0.01) {
  Growing filter = Must(Growing::WithCeiling(ceiling, rate));
  EXPECT_EQ(filter.InsertHashBatch(hashes), absl::OkStatus());
  return filter;
}

template <typename Filter>
size_t HashesPassing(const Filter& filter, const Hashes& hashes) {
  std::vector<uint32_t> rows(hashes.size());
  return Must(filter.MayContainColumn(KeyColumn::OfHashes(hashes),
                                      Answers::Selection(absl::MakeSpan(rows))));
}

// Applies each operation to a growing filter and to a std::set, and checks that they agree.
class GrowingModel {
 public:
  GrowingModel(uint64_t ceiling, double rate)
      : rate_(rate), filter_(GrownFrom({}, ceiling, rate)) {}

  void Step(uint64_t action, const Hashes& hashes) {
    const Growing other = GrownFrom(hashes, filter_.ceiling(), rate_);
    const std::string bytes = Must(other.ToBytes());
    const auto view = Must(FilterView<Growing>::FromBytes(bytes));
    if (action < 3) InsertIfNew(hashes, /*singly=*/action == 0);
    if (action == 3 || action == 4) {
      EXPECT_EQ(action == 3 ? filter_.UnionWith(other) : filter_.UnionWith(view), absl::OkStatus());
      for (const uint64_t hash : hashes) codes_.insert(Code(hash));
    }
    if (action == 5) filter_ = Must(Growing::FromBytes(Must(filter_.ToBytes())));
    if (action == 6) filter_ = Growing(filter_);
    if (action == 7) Thin(hashes.size() % 4 + 1);
    if (action == 8 && hashes.size() % 4 == 0) {
      filter_.Clear();
      codes_.clear();
    }
    Check(hashes);
  }

 private:
  uint64_t Code(uint64_t hash) const { return internal::Spread(hash) >> spare_bits_; }

  Hashes Members() const {
    Hashes hashes;
    for (const uint64_t code : codes_) hashes.push_back(HashOfCode(code << spare_bits_));
    return hashes;
  }

  void InsertIfNew(const Hashes& hashes, bool singly) {
    const auto are_new = std::make_unique<bool[]>(hashes.size());
    const Answers answers = Answers::Bools({are_new.get(), hashes.size()});
    if (!singly) Must(filter_.InsertColumnIfNew(KeyColumn::OfHashes(hashes), answers));
    for (size_t i = 0; i < hashes.size(); ++i) {
      ASSERT_EQ(singly ? Must(filter_.InsertHashIfNew(hashes[i])) : are_new[i],
                codes_.insert(Code(hashes[i])).second);
    }
  }

  // Keeps only the stored values that are multiples of `every`, by intersecting two filters.
  void Thin(uint64_t every) {
    for (auto at = codes_.begin(); at != codes_.end();)
      at = *at % every == 0 ? std::next(at) : codes_.erase(at);
    EXPECT_EQ(filter_.IntersectWith(GrownFrom(Members(), filter_.ceiling(), rate_)),
              absl::OkStatus());
  }

  void Check(const Hashes& others) {
    ASSERT_EQ(filter_.EstimatedKeyCount(), codes_.size());
    const Hashes members = Members();
    // The file is offset by one byte, to check that a view works at an unaligned address.
    const std::string bytes = "x" + Must(filter_.ToBytes());
    const auto view = Must(FilterView<Growing>::FromBytes(std::string_view(bytes).substr(1)));
    const Growing at_once = GrownFrom(members, filter_.ceiling(), rate_);
    ASSERT_TRUE(bytes.substr(1) == Must(at_once.ToBytes()) && filter_ == at_once);
    ASSERT_EQ(HashesPassing(filter_, members), members.size());
    ASSERT_EQ(HashesPassing(view, members), members.size());
    for (const uint64_t other : others) {
      for (const uint64_t code : {Code(other), Code(other) ^ 1}) {
        const uint64_t hash = HashOfCode(code << spare_bits_);
        ASSERT_EQ(filter_.MayContainHash(hash), codes_.count(code) != 0);
        ASSERT_EQ(view.MayContainHash(hash), codes_.count(code) != 0);
      }
    }
  }

  double rate_;
  Growing filter_;
  int spare_bits_ = 64 - filter_.shape().fingerprint_bits;
  std::set<uint64_t> codes_;
};

TEST(Growing, RandomHistoriesAgreeWithAnExactSet) {
  uint64_t seed = 0;
  ForEachTarget([&] {
    // Each pair is a planned key count and a rate. They give 8, 14, 39 and 64 stored bits per hash.
    for (const auto& [ceiling, rate] : {std::pair<uint64_t, double>{1, 0.5},
                                        {8192, 0.5},
                                        {kDefaultCeiling, 0.01},
                                        {kDefaultCeiling, 0x1p-32}}) {
      GrowingModel model(ceiling, rate);
      for (const uint64_t dice : RandomWords(70, ++seed)) {
        const size_t count = (dice >> 8) % (dice >> 63 == 0 ? 150 : 4000);
        const int crowding = (dice >> 24) % 4 != 0 ? 0 : static_cast<int>((dice >> 32) % 56);
        model.Step(dice % 9, Crowd(count, crowding, (dice >> 40) % 20));
        ASSERT_FALSE(HasFailure()) << "seed " << seed;
      }
    }
  });
}

TEST(Growing, TheFileDependsOnTheKeysAlone) {
  // With the first of these key counts, about half of the filter's pages have split in two.
  for (const size_t count : {(192U << 11) + 1000, 300000U}) {
    Hashes hashes = RandomWords(count, 1);
    const Growing filter = GrownFrom(hashes);
    const std::string bytes = Must(filter.ToBytes());
    EXPECT_EQ(HashesPassing(filter, hashes), count);
    EXPECT_EQ(bytes.size(), 64 + filter.bit_count() / 8);

    FilterBuilder<Growing> builder;
    builder.AddHashBatch(hashes);
    EXPECT_TRUE(Must(Must(std::move(builder).Build(0.01)).ToBytes()) == bytes);
    Growing merged = GrownFrom({hashes.begin(), hashes.begin() + 1000});
    std::reverse(hashes.begin(), hashes.end());
    hashes.resize(count - 500);
    ASSERT_EQ(merged.UnionWith(Must(Growing::FromBytes(Must(GrownFrom(hashes).ToBytes())))),
              absl::OkStatus());
    ASSERT_EQ(merged.UnionWith(merged), absl::OkStatus());
    EXPECT_TRUE(Must(merged.ToBytes()) == bytes);
  }
}

TEST(Growing, TheRateHoldsUpToTheCeilingAndNoKeyIsLostPastIt) {
  const Hashes absent = RandomWords(400000, 2);
  for (const size_t count : {1000U, 65536U, 1000000U}) {
    Hashes shard = RandomWords(count, 1);
    for (uint64_t& hash : shard) hash >>= 8;
    const Growing filter = GrownFrom(shard, 65536, 0x1p-6);
    EXPECT_EQ(HashesPassing(filter, shard), count);
    EXPECT_EQ(filter.CurrentFpRate() <= 0x1p-6, count <= filter.ceiling());
    const double expected =
        400000 * Must(ExpectedFpRate(FilterKind::kGrowing, filter.shape(), count));
    EXPECT_NEAR(static_cast<double>(HashesPassing(filter, absent)), expected,
                4.5 * std::sqrt(expected));
  }
}

TEST(Growing, TheFileIsWithinItsBoundAndNearItsEstimate) {
  // A rate just below a power of two is the worst case: rounding up the stored hash length wastes
  // almost a bit per key. The first two key counts are just before and just after the pages split.
  const double rate = 0x1p-7 * 0.999;
  for (const size_t count : {192U << 10, (192U << 10) + 50, 300000U}) {
    const auto bits =
        static_cast<double>(GrownFrom(RandomWords(count, 1), kDefaultCeiling, rate).bit_count());
    const auto keys = static_cast<double>(count);
    EXPECT_LE((bits + 512) / keys, std::log2(0x1p32 / (rate * keys)) + 4.5);
    const Shape estimate = Must(ShapeForCapacity(FilterKind::kGrowing, count, rate));
    EXPECT_NEAR(static_cast<double>(estimate.bits), bits, bits / 200);
  }
}

// If inserting these hashes took quadratic time, this test would run for hours.
TEST(Growing, HashesThatCrowdOnePageAllStay) {
  for (const int shared_bits : {10, 40}) {
    const Hashes hashes = Crowd(200000, shared_bits, 1);
    const Growing filter = GrownFrom(hashes, kDefaultCeiling, 0x1p-32);
    EXPECT_EQ(HashesPassing(filter, hashes), hashes.size());
    EXPECT_EQ(Must(Growing::FromBytes(Must(filter.ToBytes()))), filter);
  }
}

TEST(Growing, WhatItCannotDoIsAClearError) {
  EXPECT_TRUE(Invalid(Growing::ForRate(1e-12), "lower the ceiling to 18446744"));
  EXPECT_EQ(Must(Growing::WithCeiling(18446744, 1e-12)).shape().fingerprint_bits, 64);
  EXPECT_TRUE(Invalid(Growing::ForRate(1e-20), "no ceiling"));
  EXPECT_TRUE(Invalid(Growing::WithCeiling(0, 0.01), "at least one key"));
  EXPECT_TRUE(Invalid(GrownFrom({}, 1000).UnionWith(GrownFrom({}, 1001)), "ceiling"));
  EXPECT_TRUE(Invalid(AnyFilter::ForRate(0.01, {FilterKind::kBlocked}), "give a capacity"));
  EXPECT_TRUE(Fails(Must(AnyFilter::ForRate(0.01)).Erase(1), absl::StatusCode::kFailedPrecondition,
                    "only a cuckoo or counting filter"));
}

TEST(Growing, DamageUnderAGoodChecksumIsRefusedOrIsAnotherSoundFilter) {
  const Hashes hashes = RandomWords(300, 1);
  const std::string intact = Must(GrownFrom(hashes, 1000).ToBytes());
  size_t refused = 0;
  for (size_t bit = 512; bit < 8 * intact.size(); ++bit) {
    std::string bytes = intact;
    bytes[bit / 8] = static_cast<char>(bytes[bit / 8] ^ 1 << bit % 8);
    for (const auto& [at, start, size] :
         {std::array<size_t, 3>{48, 64, bytes.size()}, {56, 0, 56}}) {
      const uint64_t checksum = Xxh3()(bytes.substr(start, size));
      std::memcpy(&bytes[at], &checksum, 8);
    }
    if (const auto view = FilterView<Growing>::FromBytes(bytes); view.ok()) {
      EXPECT_EQ(testing::BatchAnswers(*view, hashes), testing::SingleAnswers(*view, hashes));
    }
    const absl::StatusOr<Growing> loaded = Growing::FromBytes(bytes);
    refused += loaded.ok() ? 0U : 1U;
    EXPECT_TRUE(loaded.ok() ? Must(loaded->ToBytes()) == bytes : absl::IsDataLoss(loaded.status()));
  }
  EXPECT_GT(refused, 512U);
}

// Windows has no setrlimit().
#if !defined(_WIN32)
[[noreturn]] void GrowUntilMemoryRunsOut() {
  uint64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const rlim_t most = pages * static_cast<uint64_t>(getpagesize()) + (8 << 20);
  const rlimit limit{most, most};
  Growing filter = GrownFrom({}, kDefaultCeiling, 1e-9);
  setrlimit(RLIMIT_AS, &limit);
  absl::Status status;
  uint64_t keys = 0;
  while ((status = filter.Insert(keys)).ok()) ++keys;
  bool is_whole = keys > 100000 && absl::IsResourceExhausted(status);
  for (uint64_t key = 0; key < keys; ++key) is_whole = is_whole && filter.MayContain(key);
  _exit(is_whole ? 0 : 1);
}

TEST(GrowingDeathTest, WhenMemoryRunsOutEveryEarlierKeyStays) {
  if (!testing::CanLimitMemory()) GTEST_SKIP();
  EXPECT_EXIT(GrowUntilMemoryRunsOut(), ::testing::ExitedWithCode(0), "");
}
#endif

}  // namespace
}  // namespace wormhash
