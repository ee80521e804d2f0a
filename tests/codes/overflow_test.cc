// Tests Overflow, the tree that holds the codes (stored hash bits) that do not fit in their page.
// It is tested directly, because making it deep through a filter would be slow.

#include "wormhash/codes/overflow.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/codes/tags.h"
#include "wormhash/tests/testing.h"

namespace wormhash::internal::codes {
namespace {

// Applies each operation to an Overflow tree and to a std::set, and checks that they agree. Lookups
// ignore the lowest 2 bits of each value, which hold extra data (the tag).
class OverflowModel {
 public:
  void Put(uint64_t code) {
    uint64_t* const found = tree_.Find(code);
    const auto known = codes_.lower_bound(code & ~kTagMask);
    ASSERT_EQ(found != nullptr, known != codes_.end() && *known <= (code | kTagMask));
    if (found != nullptr) {
      ASSERT_EQ(*found, *known);
      *found = code;
      codes_.erase(known);
    } else {
      ASSERT_TRUE(tree_.Add(code).ok());
    }
    codes_.insert(code);
  }

  // Removes each value in [first, last], unless `value % spared == 1`.
  void Thin(uint64_t first, uint64_t last, uint64_t spared) {
    size_t unread = 0;
    for (auto at = codes_.lower_bound(first); at != codes_.end() && *at <= last; ++unread)
      at = *at % spared != 1 ? codes_.erase(at) : std::next(at);
    tree_.RemoveIf(first, last, [&](uint64_t code) {
      --unread;
      return code % spared != 1;
    });
    ASSERT_EQ(unread, 0U);
  }

  void Check() const {
    std::vector<uint64_t> all;
    size_t leaves = 0;
    const auto append = [&](absl::Span<const uint64_t> leaf) {
      all.insert(all.end(), leaf.begin(), leaf.end());
      ++leaves;
      EXPECT_LE(leaf.size(), 128U);
      return absl::OkStatus();
    };
    ASSERT_TRUE(tree_.ForEach(append).ok());
    ASSERT_TRUE(std::equal(all.begin(), all.end(), codes_.begin(), codes_.end()));
    ASSERT_LE(leaves, 8 + all.size() / 16);
    for (const uint64_t code : all) ASSERT_NE(tree_.Find(code ^ 1), nullptr);
  }

 private:
  static constexpr uint64_t kTagMask = 3;

  Overflow tree_{kTagMask};
  std::set<uint64_t> codes_;
};

TEST(Overflow, AgreesWithAnExactSetAndFreesItsLeaves) {
  constexpr uint64_t kRange = 1 << 18;
  OverflowModel model;
  for (uint64_t order = 0; order < 3; ++order) {
    std::vector<uint64_t> codes = testing::RandomWords(40000, order);
    for (uint64_t& code : codes) code %= kRange;
    if (order == 1) std::sort(codes.begin(), codes.end());
    if (order == 2) std::sort(codes.rbegin(), codes.rend());
    for (const uint64_t code : codes) model.Put(code);
    model.Check();
    for (size_t i = 0; i < codes.size(); i += 2) model.Thin(codes[i] & ~3U, codes[i] | 3, 1);
    model.Check();
    for (const uint64_t dice : testing::RandomWords(8, order + 10)) {
      model.Thin(dice % kRange, dice % kRange + (dice >> 46), 1 + (dice >> 32) % 9);
      for (const uint64_t code : testing::RandomWords(1000, dice)) model.Put(code % kRange);
      model.Check();
    }
    model.Thin(0, UINT64_MAX, order == 0 ? 1 : 101);
    model.Check();
    ASSERT_FALSE(HasFailure()) << order;
  }
}

// DropTags() removes expired codes from one range at a time. If each call read the whole overflow
// tree, expiring all the codes in the tree would take quadratic time.
TEST(Overflow, ASweepReadsOnlyTheCrowdedCodesInItsRange) {
  MutableSet set(/*code_bits=*/60, /*tag_bits=*/4);
  for (uint64_t i = 0; i < 20000; ++i) ASSERT_TRUE(SetTag(set, i << 4, i % 2 == 0 ? 0 : 1).ok());
  ASSERT_EQ(set.codes().overflow_size, 20000 - kMostInPage);
  EXPECT_EQ(testing::Must(set.DropTags(uint64_t{1} << 63, UINT64_MAX, 0, 16)), 0U);
  EXPECT_EQ(testing::Must(set.DropTags(5000 << 4, (5100 << 4) - 1, /*from=*/1, /*count=*/1)),
            kMostInPage + 100);
  EXPECT_EQ(set.codes().size, 20000U - 50);
  EXPECT_EQ(FindTag(set.codes(), 5001 << 4), kAbsent);
  EXPECT_EQ(FindTag(set.codes(), 5101 << 4), 1);
}

}  // namespace
}  // namespace wormhash::internal::codes
