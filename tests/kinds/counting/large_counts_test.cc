// Tests LargeCounts, the hash tables that hold a counting filter's counts above 3. They are tested
// directly, because their sizes and probe lengths bound the time of each operation.

#include "wormhash/kinds/counting/large_counts.h"

#include <algorithm>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/codes/codes.h"
#include "wormhash/tests/testing.h"

namespace wormhash::internal::counting {
namespace {

// Measures the hash tables. The largest table bounds the cost of an insert or removal, which moves
// at most one table. The longest run of occupied slots bounds the cost of a lookup.
struct TablesShape {
  explicit TablesShape(const LargeCounts& counts) {
    counts.ForEachTable([&](absl::Span<const LargeCounts::Slot> slots) {
      bytes += slots.size() * sizeof(slots[0]);
      largest_bytes = std::max(largest_bytes, slots.size() * sizeof(slots[0]));
      size_t run = 0;
      for (const LargeCounts::Slot& slot : slots) {
        run = slot.repeats == 0 ? 0 : run + 1;
        taken += slot.repeats == 0 ? 0U : 1U;
        longest_run = std::max(longest_run, run);
      }
    });
  }

  size_t bytes = 0;
  size_t largest_bytes = 0;
  size_t taken = 0;
  size_t longest_run = 0;
};

bool AddCodes(LargeCounts& counts, const testing::Hashes& codes, size_t first, size_t end) {
  for (size_t i = first; i < end; ++i) {
    if (!counts.Add(codes[i], static_cast<uint32_t>(3 + i)).ok()) return false;
  }
  return true;
}

bool HasJustTheFirst(const LargeCounts& counts, const testing::Hashes& codes, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    if (counts.At(codes[i]).repeats != 3 + i) return false;
  }
  return counts.size() == count && TablesShape(counts).taken == count;
}

TEST(LargeCounts, TablesStaySmallAsTheySplitAndGiveBackMemoryAsTheyMerge) {
  const testing::Hashes codes = testing::RandomWords(600000, 1);
  LargeCounts counts;
  size_t size = 0;
  // At 260,000 and 520,000 codes, a round of splits is under way: only some tables have split.
  for (const size_t goal : {260000U, 520000U, 600000U, 170000U, 300000U, 1000U, 0U}) {
    SCOPED_TRACE(goal);
    ASSERT_TRUE(AddCodes(counts, codes, size, goal));
    for (; size > goal; --size) counts.Remove(codes[size - 1]);
    size = goal;
    ASSERT_TRUE(HasJustTheFirst(counts, codes, size));
    ASSERT_TRUE(HasJustTheFirst(testing::Must(counts.Clone()), codes, size));
    const TablesShape shape(counts);
    EXPECT_LE(shape.largest_bytes, 2U << 20);
    EXPECT_LE(shape.bytes, 50 * size + 500);
  }
}

TEST(LargeCounts, ChosenCodesDoNotShareAHome) {
  // The last two patterns would collide under a weak hash: one that multiplies by kSpreadFactor,
  // and one that does an xorshift and then that multiplication.
  const std::vector<uint64_t (*)(uint64_t)> patterns = {
      [](uint64_t i) { return i << 2; }, [](uint64_t i) { return i << 48; },
      [](uint64_t i) { return testing::HashOfCode(i << 2); },
      [](uint64_t i) {
        const uint64_t word = testing::HashOfCode(i);
        return word ^ word >> 29 ^ word >> 58;
      }};
  for (const auto pattern : patterns) {
    testing::Hashes codes(20000);
    for (size_t i = 0; i < codes.size(); ++i) codes[i] = pattern(i);
    LargeCounts counts;
    ASSERT_TRUE(AddCodes(counts, codes, 0, codes.size()));
    EXPECT_TRUE(HasJustTheFirst(counts, codes, codes.size()));
    // With a random hash, fewer than 1 in 10^15 tables has a run of 2000 occupied slots.
    EXPECT_LT(TablesShape(counts).longest_run, 2000U);
  }
}

}  // namespace
}  // namespace wormhash::internal::counting
