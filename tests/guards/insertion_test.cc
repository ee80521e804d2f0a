#include "wormhash/insertion.h"

#include <functional>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"

namespace wormhash {
namespace {

using testing::Must;
using testing::RandomWords;

TEST(Insertion, StoresARepeatOnceInACuckooFilterAndCountsItInACountingOne) {
  const std::vector<uint64_t> keys = RandomWords(1000, 1);
  for (const FilterKind kind : {FilterKind::kCuckoo, FilterKind::kCounting}) {
    AnyFilter filter = Must(AnyFilter::ForCapacity(keys.size(), 1e-3, {kind}));
    AnyFilter expected = filter;
    Insertion insertion(filter);
    EXPECT_EQ(insertion.skips_repeats(), kind == FilterKind::kCuckoo);
    for (int round = 0; round < 20; ++round) {
      ASSERT_EQ(insertion.InsertColumn(KeyColumn::Of(keys), /*threads=*/2), absl::OkStatus());
      if (round > 0 && kind == FilterKind::kCuckoo) continue;
      ASSERT_EQ(expected.InsertBatch(keys), absl::OkStatus());
    }
    EXPECT_TRUE(filter == expected);
  }
}

TEST(Insertion, InsertsAKeyAgainAfterAnyCallThatRemovedIt) {
  const AnyFilter empty = Must(AnyFilter::ForCapacity(100, 1e-6, {FilterKind::kCuckoo}));
  const std::vector<uint64_t> key = {7};
  const std::function<void(AnyFilter&)> removals[] = {
      [](AnyFilter& filter) { Must(filter.Erase(7)); },
      [&](AnyFilter& filter) { Must(filter.EraseColumn(KeyColumn::Of(key))); },
      [](AnyFilter& filter) { ASSERT_EQ(filter.Clear(), absl::OkStatus()); },
      [&](AnyFilter& filter) { filter = empty; },
      [](AnyFilter& filter) {
        filter = Must(AnyFilter::ForCapacity(100, 1e-6, {FilterKind::kCuckoo, Xxh3(1)}));
      }};
  for (const auto& remove : removals) {
    AnyFilter filter = empty;
    Insertion insertion(filter);
    ASSERT_EQ(insertion.InsertColumn(KeyColumn::Of(key)), absl::OkStatus());
    remove(filter);
    ASSERT_FALSE(filter.MayContain(7));
    ASSERT_EQ(insertion.InsertColumn(KeyColumn::Of(key)), absl::OkStatus());
    EXPECT_TRUE(filter.MayContain(7));
  }
}

TEST(Insertion, ABadColumnDoesNotEndIt) {
  AnyFilter filter = Must(AnyFilter::ForCapacity(100, 1e-3, {FilterKind::kCuckoo}));
  const std::vector<uint64_t> keys = {1, 2};
  const std::vector<uint32_t> rows = {0, 2};
  Insertion insertion(filter);
  EXPECT_TRUE(
      absl::IsInvalidArgument(insertion.InsertColumn(KeyColumn::Of(keys).WithSelection(rows))));
  ASSERT_EQ(insertion.InsertColumn(KeyColumn::Of(keys)), absl::OkStatus());
  EXPECT_TRUE(filter.MayContain(1) && filter.MayContain(2));
}

// A retry must fail too. It must not skip the keys that did not fit as if they were duplicates.
TEST(Insertion, AFullFilterStaysAnError) {
  AnyFilter filter = Must(AnyFilter::ForCapacity(100, 1e-3, {FilterKind::kCuckoo}));
  const std::vector<uint64_t> keys = RandomWords(1000, 2);
  Insertion insertion(filter);
  const absl::Status full = insertion.InsertColumn(KeyColumn::Of(keys));
  EXPECT_TRUE(absl::IsResourceExhausted(full));
  EXPECT_EQ(full.message().substr(0, 25), "the cuckoo filter is full");
  EXPECT_EQ(insertion.InsertColumn(KeyColumn::Of(keys)), full);
}

}  // namespace
}  // namespace wormhash
