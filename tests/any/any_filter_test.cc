#include <cstdio>
#include <string>
#include <thread>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::BatchAnswers;
using testing::CountPassing;
using testing::Fails;
using testing::InsertAll;
using testing::Invalid;
using testing::Must;
using testing::RandomWords;
using testing::SingleAnswers;

constexpr auto kFailedPrecondition = absl::StatusCode::kFailedPrecondition;

template <typename Filter>
void ExpectSameAsTyped() {
  const auto keys = RandomWords(3000, 1);
  Filter typed = Must(Filter::ForCapacity(keys.size(), 0.01));
  AnyFilter any = Must(AnyFilter::ForCapacity(keys.size(), 0.01, AnyFilterView(typed).type()));
  InsertAll(typed, keys);
  ASSERT_EQ(any.Insert(keys[0]), absl::OkStatus());
  InsertAll(any, absl::MakeConstSpan(keys).subspan(1));
  EXPECT_EQ(Must(any.ToBytes()), Must(typed.ToBytes()));
  const auto queries = RandomWords(9000, 1);
  EXPECT_EQ(BatchAnswers(any, queries), SingleAnswers(typed, queries));
  EXPECT_EQ(SingleAnswers(AnyFilterView(any), queries), SingleAnswers(typed, queries));

  const uint64_t* words = typed.words().data();
  any = std::move(typed);
  EXPECT_EQ(Must(AnyFilterView(any).As<Filter>()).words().data(), words);
  EXPECT_TRUE(
      Fails(std::move(any).As<BloomFilter<Mixed<Mx3>>>(), kFailedPrecondition, "opened as"));
  // NOLINTNEXTLINE(bugprone-use-after-move): a failed conversion keeps the filter.
  EXPECT_EQ(Must(std::move(any).As<Filter>()).words().data(), words);
}

TEST(AnyFilter, IsItsTypedClassAndConvertsWithoutACopy) {
  ExpectSameAsTyped<BloomFilter<Xxh3>>();
  ExpectSameAsTyped<BlockedBloomFilter<Mixed<Moremur>>>();
  ExpectSameAsTyped<SplitBlockFilter<int64_t>>();
  ExpectSameAsTyped<CuckooFilter<>>();
}

TEST(AnyFilter, WhatAKindOrHasherLacksIsAClearError) {
  AnyFilter mixed = Must(AnyFilter::ForCapacity(9, 0.01, {FilterKind::kBlocked, Mixed<Mx3>()}));
  EXPECT_TRUE(Fails(mixed.Erase(1), kFailedPrecondition, "only a cuckoo or counting filter"));
  EXPECT_TRUE(Fails(mixed.ToParquet(), kFailedPrecondition, "no Parquet form"));
  EXPECT_TRUE(Invalid(mixed.Insert("text"), "mx3 cannot take strings"));
  EXPECT_TRUE(Invalid(mixed.InsertBatch(std::vector<const char*>{"text"}), "cannot take strings"));
  EXPECT_TRUE(mixed.MayContain("text"));
  EXPECT_TRUE(Invalid(AnyFilter::ForCapacity(9, 0.01, {FilterKind::kSplitBlock}), "Parquet"));
  EXPECT_TRUE(Invalid(AnyFilter::WithShape({512, 1}, {static_cast<FilterKind>(99)}), "kind 99"));

  AnyFilter narrow = Must(SplitBlockFilter<int32_t>::WithShape(256));
  EXPECT_TRUE(Invalid(narrow.Insert(int64_t{1} << 32), "too large"));
  EXPECT_TRUE(Invalid(narrow.Insert(1.0), "floating-point"));
  EXPECT_EQ(narrow.Insert(int64_t{-5}), absl::OkStatus());
  EXPECT_TRUE(Must(std::move(narrow).As<SplitBlockFilter<int32_t>>()).MayContain(-5));
}

TEST(AnyFilter, ReadsAStreamInAnyPieces) {
  AnyFilter filter = Must(SplitBlockFilter<int32_t>::WithShape(80000));
  InsertAll(filter, std::vector<int>{1, 2, 3});
  const auto read = [&](std::string_view bytes) {
    return AnyFilter::Read(
        [&](absl::Span<char> into) {
          const size_t count = bytes.copy(into.data(), std::min<size_t>(into.size(), 7));
          bytes.remove_prefix(count);
          return count;
        },
        filter.hasher());
  };
  for (const std::string& bytes : {Must(filter.ToBytes()), Must(filter.ToParquet())}) {
    EXPECT_EQ(Must(read(bytes)), filter);
    EXPECT_TRUE(
        Fails(read(bytes.substr(0, bytes.size() - 1)), absl::StatusCode::kDataLoss, "truncated"));
  }
}

TEST(AnyFilter, UpdatesAtOnceAllTakeEffect) {
  const std::string path = testing::TemporaryPath("update");
  ASSERT_EQ(Must(AnyFilter::ForCapacity(100, 1e-6)).Save(path), absl::OkStatus());
  std::vector<std::thread> writers;
  const auto keys = RandomWords(8, 1);
  writers.reserve(keys.size());
  for (const uint64_t key : keys) {
    writers.emplace_back([&, key] {
      EXPECT_EQ(AnyFilter::Update(path, [&](AnyFilter& filter) { return filter.Insert(key); }),
                absl::OkStatus());
    });
  }
  for (std::thread& writer : writers) writer.join();
  EXPECT_EQ(CountPassing(Must(AnyFilter::Load(path)), keys), keys.size());
  std::remove(path.c_str());
}

TEST(AnyFilter, AViewIsCopiedAndWrittenOnlyIfItIsIntact) {
  for (const FilterKind kind : {FilterKind::kBlocked, FilterKind::kRibbon, FilterKind::kGrowing}) {
    FilterBuilder<AnyFilter> builder({kind});
    builder.AddBatch(RandomWords(500, 1));
    const AnyFilter filter = Must(std::move(builder).Build(0.01));
    std::string bytes = Must(filter.ToBytes());
    const AnyFilterView view = Must(AnyFilterView::FromBytes(bytes));
    AnyFilter copy = Must(view.Clone());
    EXPECT_TRUE(view == filter && copy == filter);
    EXPECT_EQ(copy.Insert("more").ok(), kind != FilterKind::kRibbon);
    EXPECT_EQ(view == copy, kind == FilterKind::kRibbon);
    bytes[70] ^= 1;
    EXPECT_TRUE(absl::IsDataLoss(view.Clone().status()));
    EXPECT_TRUE(absl::IsDataLoss(view.Write([](std::string_view) { return absl::OkStatus(); })));
  }
}

}  // namespace
}  // namespace wormhash
