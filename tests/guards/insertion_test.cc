#include "wormhash/insertion.h"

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
