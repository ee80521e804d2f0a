#include "wormhash/parallel_inserter.h"

#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Must;
using testing::RandomWords;

constexpr size_t kThreads = 16;
// Filter sizes in bits, one for each of ParallelInserter's strategies. Each writer fills a private
// copy of the small filter. The large filter is shared, and divided into regions with a lock each.
constexpr uint64_t kSizes[] = {50'000, 8'400'000};

std::vector<AnyFilter> EmptyFilters(uint64_t bits) {
  return {Must(BloomFilter<>::WithShape(bits, 3)),
          Must(BlockedBloomFilter<>::WithShape(bits, 7)),
          Must(SectorizedBloomFilter<>::WithShape(bits, 4)),
          Must(SectorizedBloomFilter<>::WithShape(bits, 8)),
          Must(SectorizedBloomFilter<>::WithShape(bits, 16)),
          Must(SplitBlockFilter<int64_t>::WithShape(bits))};
}

// Returns random hashes, many hashes that fall in one region of `filter`, and hashes on both sides
// of every possible boundary between regions.
std::vector<uint64_t> HardHashes(const AnyFilter& filter) {
  std::vector<uint64_t> hashes = RandomWords(30'000, 1);
  for (const uint64_t word : RandomWords(20'000, 2)) hashes.push_back(word >> 12);
  for (uint64_t bit = 1 << 17; bit < filter.bit_count(); bit += 1 << 17) {
    const auto border = static_cast<uint64_t>((__uint128_t{bit} << 64) / filter.bit_count());
    for (uint64_t i = 0; i < 5 * kThreads; ++i) {
      const uint64_t distance = i << (i % 5 * 10);
      hashes.insert(hashes.end(), {border - distance, border + distance, border + 2 * distance});
    }
  }
  return hashes;
}

TEST(ParallelInserter, SixteenThreadsGiveTheBitsOfASerialBuild) {
  for (const uint64_t bits : kSizes) {
    for (AnyFilter& filter : EmptyFilters(bits)) {
      const std::vector<uint64_t> hashes = HardHashes(filter);
      AnyFilter serial = filter;
      ASSERT_TRUE(serial.InsertHashBatch(hashes).ok());
      const ParallelInserter inserter(filter);
      std::vector<std::thread> threads;
      threads.reserve(kThreads);
      for (size_t thread = 0; thread < kThreads; ++thread) {
        threads.emplace_back([&, thread] {
          auto writer = Must(inserter.NewWriter());
          for (size_t first = 7 * thread; first < hashes.size(); first += 7 * kThreads) {
            writer.InsertHashBatch(absl::MakeConstSpan(hashes).subspan(first, 7));
            if (first % 1001 == 0) writer.Flush();
          }
        });
      }
      for (std::thread& thread : threads) thread.join();
      EXPECT_EQ(filter, serial) << KindName(filter.kind()) << " of " << bits;
    }
  }
}

TEST(ParallelInserter, AWriterLosesNoKeyToAMoveOrToTheEndOfItsInserter) {
  for (const uint64_t bits : kSizes) {
    auto filter = Must(BloomFilter<>::WithShape(bits, 5));
    auto serial = filter;
    const std::vector<std::string> keys = {"a", "b", "c", "d"};
    serial.InsertBatch(keys);
    {
      auto first = Must(ParallelInserter(filter).NewWriter());
      auto second = Must(ParallelInserter(filter).NewWriter());
      first.InsertBatch(absl::MakeConstSpan(keys).first(1));
      ASSERT_TRUE(second.InsertColumn(KeyColumn::Of(keys).Slice(1, 1)).ok());
      first = std::move(second);
      second.InsertBatch(absl::MakeConstSpan(keys).subspan(2));  // NOLINT: the use is the test.
    }
    EXPECT_EQ(filter, serial);
  }
}

TEST(ParallelInserter, RefusesWhatTheFilterWouldRefuse) {
  AnyFilter growing = Must(GrowingFilter<>::ForRate(0.01));
  EXPECT_TRUE(testing::Fails(ParallelInserter(growing).NewWriter(),
                             absl::StatusCode::kFailedPrecondition, "several threads"));
  AnyFilter numbers = Must(BloomFilter<Mixed<Moremur>>::WithShape(99, 1));
  EXPECT_TRUE(testing::Invalid(
      Must(ParallelInserter(numbers).NewWriter()).InsertBatch(std::vector<std::string>{"a"}),
      "strings"));
  const AnyFilter moved = std::move(numbers);
  EXPECT_TRUE(testing::Fails(ParallelInserter(numbers).NewWriter(),  // NOLINT: the use is the test.
                             absl::StatusCode::kFailedPrecondition, "moved from"));
}

TEST(OnThreads, ColumnsAndBuildersGiveWhatOneThreadGives) {
  const std::vector<uint64_t> keys = RandomWords(210'001, 1);
  const std::vector<uint8_t> validity(keys.size() / 8 + 2, 0xef);
  std::vector<uint32_t> selection(140'000);
  for (uint32_t i = 0; i < selection.size(); ++i) selection[i] = 210'000 - i;
  const KeyColumn nullable = KeyColumn::Of(keys).WithValidity(validity.data(), 3);
  for (const FilterKind kind : {FilterKind::kBlocked, FilterKind::kCuckoo}) {
    for (const KeyColumn& column : {nullable, nullable.WithSelection(selection)}) {
      AnyFilter filter = Must(AnyFilter::ForCapacity(1'000'000, 0.01, {kind}));
      AnyFilter serial = filter;
      ASSERT_TRUE(serial.InsertColumn(column).ok() && InsertOnThreads(filter, column, 3).ok());
      EXPECT_EQ(filter, serial);
      const auto answers = std::make_unique<bool[]>(2 * keys.size());
      const absl::Span<bool> one(answers.get(), keys.size());
      const absl::Span<bool> many(one.end(), keys.size());
      EXPECT_EQ(Must(MayContainOnThreads(filter, column, many, 3)),
                Must(filter.MayContainColumn(column, Answers::Bools(one))));
      EXPECT_TRUE(one == many);
      EXPECT_TRUE(testing::Invalid(MayContainOnThreads(filter, column, many.first(9), 3), "room"));
    }
  }
  const auto build = [&](int threads) {
    FilterBuilder<BloomFilter<>> builder;
    builder.AddBatch(RandomWords(700'000, 2));
    BuildOptions options;
    options.threads = threads;
    return Must(std::move(builder).Build(0.1, options));
  };
  EXPECT_EQ(build(3), build(1));
}

}  // namespace
}  // namespace wormhash
