#include <random>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::CountPassing;
using testing::Fails;
using testing::Must;
using testing::RandomWords;

constexpr auto kFull = absl::StatusCode::kResourceExhausted;

TEST(CuckooFilter, HoldsItsCapacityAtEverySmallSize) {
  for (uint64_t keys = 0; keys < 400; keys += 1 + keys / 20) {
    for (uint64_t seed = 0; seed < 30; ++seed) {
      auto filter = Must(CuckooFilter<>::ForCapacity(keys, 0.05));
      ASSERT_EQ(filter.InsertBatch(RandomWords(keys, seed)), absl::OkStatus()) << keys;
    }
  }
}

TEST(CuckooFilter, FingerprintsFollowTheRate) {
  EXPECT_EQ(Must(CuckooFilter<>::ForCapacity(100000, 0.1)).fingerprint_bits(), 8);
  EXPECT_EQ(Must(CuckooFilter<>::ForCapacity(100000, 0.001)).fingerprint_bits(), 13);
  const auto filter = Must(CuckooFilter<>::ForCapacity(100000, 1e-6));
  EXPECT_EQ(filter.fingerprint_bits(), 23);
  EXPECT_NEAR(static_cast<double>(filter.bit_count()), 23 * 100000 / 0.95, 200);
}

TEST(CuckooFilter, FillsPast95PercentThenFailsWithoutLosingAKey) {
  for (const int width : {8, 13, 32}) {
    constexpr uint64_t kSlots = uint64_t{4} * 12345;
    auto filter = Must(CuckooFilter<>::WithShape(kSlots * static_cast<uint64_t>(width), width));
    std::vector<uint64_t> keys = RandomWords(kSlots + 1, 1);
    const absl::Status status = filter.InsertBatch(keys);
    const auto held = static_cast<size_t>(filter.EstimatedKeyCount());
    EXPECT_TRUE(
        Fails(status, kFull,
              "at index " + std::to_string(held) + " of the batch: the cuckoo filter is full"));
    EXPECT_GT(held, kSlots * 96 / 100);
    const auto before = filter;
    EXPECT_TRUE(Fails(filter.Insert(keys[held]), kFull, "full"));
    EXPECT_TRUE(Fails(filter.UnionWith(before), kFull, "full"));
    EXPECT_EQ(filter, before);
    keys.resize(held);
    EXPECT_EQ(CountPassing(filter, keys), held);
  }
}

TEST(CuckooFilter, KeepsUpToEightCopiesOfAKey) {
  auto filter = Must(CuckooFilter<>::ForCapacity(1000, 0.001));
  EXPECT_FALSE(filter.Erase("key"));
  for (int i = 0; i < 8; ++i) ASSERT_EQ(filter.Insert("key"), absl::OkStatus());
  EXPECT_TRUE(Fails(filter.Insert("key"), kFull, "copies"));
  for (int i = 0; i < 8; ++i) ASSERT_TRUE(filter.MayContain("key") && filter.Erase("key"));
  EXPECT_FALSE(filter.MayContain("key"));
  EXPECT_EQ(filter.EstimatedKeyCount(), 0);
}

// Compares random inserts and erases with an exact list of keys. There are few distinct keys and
// the table is mostly full, which causes many repeats, collisions and failed inserts.
void RunAgainstModel(uint64_t buckets, int width) {
  auto filter = Must(
      CuckooFilter<Mixed<Moremur>>::WithShape(4 * buckets * static_cast<uint64_t>(width), width));
  std::mt19937_64 random(buckets);
  std::vector<uint64_t> model;
  for (int step = 0; step < 20000; ++step) {
    if (model.empty() || random() % 100 < 54) {
      const uint64_t key = random() % (16 * buckets);
      if (filter.Insert(key).ok()) model.push_back(key);
    } else {
      std::swap(model[random() % model.size()], model.back());
      ASSERT_TRUE(filter.Erase(model.back()));
      model.pop_back();
    }
    if (step % 50 != 0) continue;
    ASSERT_EQ(CountPassing(filter, model), model.size());
    ASSERT_EQ(filter.EstimatedKeyCount(), static_cast<double>(model.size()));
  }
}

TEST(CuckooFilter, NeverLosesAKeyOfAnExactModel) {
  for (const auto& [buckets, width] :
       {std::pair{1U, 8}, {5U, 31}, {101U, 8}, {101U, 15}, {255U, 16}, {255U, 21}})
    RunAgainstModel(buckets, width);
}

TEST(Cuckoo, RepeatsThatLeaveNoRoomAreNamedAsTheCause) {
  auto filter = Must(CuckooFilter<>::ForCapacity(100000, 0.01));
  absl::Status status;
  for (int round = 0; round < 8 && status.ok(); ++round)
    status = filter.InsertBatch(RandomWords(10000, 1));
  EXPECT_TRUE(Fails(status, absl::StatusCode::kResourceExhausted, "full of repeats"));
}

}  // namespace
}  // namespace wormhash
