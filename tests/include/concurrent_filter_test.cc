#include <atomic>
#include <thread>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::BatchAnswers;
using testing::CountPassing;
using testing::Must;
using testing::RandomWords;
using testing::SingleAnswers;

template <typename Filter>
class Concurrent : public ::testing::Test {};
using SharedFilters = ::testing::Types<BloomFilter<>, BlockedBloomFilter<Mixed<Moremur>>,
                                       SplitBlockFilter<int64_t>, SectorizedBloomFilter<>>;
TYPED_TEST_SUITE(Concurrent, SharedFilters);

TEST(Threads, RecordTheFormOfTheirKeysAsOneThreadDoes) {
  using Filter = BlockedBloomFilter<>;
  const std::vector<std::pair<int, absl::CivilDay>> keys(100, {7, absl::CivilDay(2026, 3, 1)});
  Filter serial = Must(Filter::ForCapacity(100, 0.01));
  Filter written = serial;
  ConcurrentFilter shared(serial);
  serial.InsertBatch(keys);
  const ParallelInserter inserter(written);
  std::vector<std::thread> threads;
  threads.reserve(4);
  for (size_t t = 0; t < 4; ++t) {
    threads.emplace_back([&, t] {
      EXPECT_TRUE(shared.Snapshot().ok());
      t % 2 == 0 ? shared.InsertBatch(keys) : shared.Insert(keys[0]);
      EXPECT_EQ(Must(shared.Snapshot()), serial);
      Must(inserter.NewWriter()).InsertBatch(keys);
    });
  }
  for (std::thread& thread : threads) thread.join();
  EXPECT_EQ(serial.key_form().ToString(), "int64,date");
  EXPECT_EQ(written, serial);
}

TEST(Threads, KeysThatWaitInAWriterHaveSettledTheForm) {
  auto filter = Must(BlockedBloomFilter<>::ForCapacity(10'000'000, 0.01));
  const ParallelInserter inserter(filter);
  auto writer = Must(inserter.NewWriter());
  writer.InsertBatch(std::vector{absl::CivilDay(2026, 3, 1)});
  filter.Insert(std::pair(1, 2));
  writer.Flush();
  EXPECT_EQ(filter.key_form().ToString(), "date");
}

TYPED_TEST(Concurrent, ThreadsSetTheBitsOfASerialBuild) {
  constexpr size_t kEach = 10000;
  const std::vector<uint64_t> keys = RandomWords(4 * kEach, 1);
  TypeParam serial = Must(TypeParam::ForCapacity(keys.size(), 0.01));
  ConcurrentFilter shared(serial);
  serial.InsertBatch(keys);

  std::vector<std::thread> threads;
  threads.reserve(4);
  for (size_t t = 0; t < 4; ++t) {
    threads.emplace_back([&, t] {
      const auto mine = absl::MakeSpan(keys).subspan(t * kEach, kEach);
      if (t % 2 == 0) shared.InsertBatch(mine);
      for (size_t i = 0; i < kEach && t % 2 != 0; ++i) shared.Insert(mine[i]);
      EXPECT_EQ(BatchAnswers(shared, mine), std::vector<bool>(kEach, true));
      EXPECT_EQ(CountPassing(Must(shared.Snapshot()), mine), kEach);
    });
  }
  for (std::thread& thread : threads) thread.join();
  const auto absent = RandomWords(5000, 2);
  EXPECT_EQ(BatchAnswers(shared, absent), SingleAnswers(serial, absent));
  EXPECT_EQ(SingleAnswers(shared, absent), SingleAnswers(serial, absent));
  EXPECT_EQ(std::move(shared).Release(), serial);
}

TYPED_TEST(Concurrent, AQuerySeesEveryInsertThatHappensBeforeIt) {
  constexpr int64_t kKeys = 20000;
  ConcurrentFilter shared(Must(TypeParam::ForCapacity(kKeys, 1e-6)));
  std::atomic<int64_t> published{-1};
  std::thread writer([&] {
    for (int64_t key = 0; key < kKeys; ++key) {
      EXPECT_TRUE(shared.InsertIfNew(key));
      published.store(key, std::memory_order_release);
    }
  });
  for (int64_t key = -1; key < kKeys - 1;) {
    key = published.load(std::memory_order_acquire);
    EXPECT_TRUE(key < 0 || shared.MayContain(key));
  }
  writer.join();
  EXPECT_FALSE(shared.InsertIfNew(int64_t{0}));
}

TYPED_TEST(Concurrent, AtMostOneCallerIsToldThatAKeyIsNew) {
  constexpr size_t kKeys = 60000;
  ConcurrentFilter shared(Must(TypeParam::ForCapacity(kKeys, 1e-3)));
  std::vector<std::atomic<int>> told(kKeys);
  // All the threads insert the key `next`, so that they race on the same key.
  std::atomic<size_t> next{0};
  const auto race = [&] {
    for (size_t key = next; key < kKeys; key = next) {
      told[key] += shared.InsertIfNew(static_cast<int64_t>(key)) ? 1 : 0;
      next.compare_exchange_strong(key, key + 1);
    }
  };
  std::thread others[] = {std::thread(race), std::thread(race)};
  race();
  for (std::thread& other : others) other.join();
  size_t once = 0;
  for (const std::atomic<int>& count : told) {
    ASSERT_LE(count, 1);
    once += static_cast<size_t>(count);
  }
  EXPECT_GT(once, kKeys - kKeys / 500);
}

// In a tiny filter, two probes of a key often pick the same word, or the same bit.
template <typename Filter>
void ExpectALoneCallerToBeToldWhichKeysAreNew(const Filter& empty) {
  for (uint64_t seed = 0; seed < 200; ++seed) {
    Filter serial = empty;
    ConcurrentFilter shared(empty);
    for (const uint64_t key : RandomWords(40, seed))
      ASSERT_EQ(shared.InsertIfNew(key), serial.InsertIfNew(key));
    ASSERT_EQ(std::move(shared).Release(), serial);
  }
}

TYPED_TEST(Concurrent, ALoneCallerIsToldExactlyWhichKeysAreNew) {
  for (const double rate : {0.3, 0.01, 1e-4, 1e-7})
    ExpectALoneCallerToBeToldWhichKeysAreNew(Must(TypeParam::ForCapacity(3, rate)));
}

TEST(ConcurrentSectors, TwoSectorsOfOneWordAreBothSet) {
  ExpectALoneCallerToBeToldWhichKeysAreNew(Must(SectorizedBloomFilter<>::WithShape(512, 16)));
}

}  // namespace
}  // namespace wormhash
