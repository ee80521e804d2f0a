// Tests that when a batch on a counting filter runs out of memory, it stops cleanly at one key: the
// counts of all earlier keys have changed, and no later key's count has.

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <numeric>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/counting_filter.h"
#include "wormhash/tests/codes/codes.h"
#include "wormhash/tests/testing.h"

namespace wormhash {
namespace {

// While a MemoryHoard exists, it holds all but `spare` bytes of the memory the process may use.
class MemoryHoard {
 public:
  explicit MemoryHoard(size_t spare) {
    ExtendTheStack();
    void* volatile kept = spare == 0 ? nullptr : std::malloc(spare);
    uint64_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    getrlimit(RLIMIT_AS, &earlier_limit_);
    const rlimit limit{pages * static_cast<uint64_t>(getpagesize()), earlier_limit_.rlim_max};
    setrlimit(RLIMIT_AS, &limit);
    for (size_t size = 1 << 20; size >= 8; size = size > 2048 ? size / 2 : size - 8) {
      while (void* block = std::malloc(size)) {
        *static_cast<void**>(block) = blocks_;
        blocks_ = block;
      }
    }
    std::free(kept);
  }
  MemoryHoard(const MemoryHoard&) = delete;
  MemoryHoard& operator=(const MemoryHoard&) = delete;
  ~MemoryHoard() {
    setrlimit(RLIMIT_AS, &earlier_limit_);
    while (blocks_ != nullptr) std::free(std::exchange(blocks_, *static_cast<void**>(blocks_)));
  }

 private:
  // Grows the stack in advance, because it cannot grow once the address space is limited.
  [[gnu::noinline]] static void ExtendTheStack() {
    [[maybe_unused]] volatile char stack[1 << 18];
    for (size_t i = 0; i < sizeof(stack); i += 1024) stack[i] = 0;
  }

  rlimit earlier_limit_{};
  void* blocks_ = nullptr;  // Each block starts with the address of the next.
};

class CountingNoMemory : public ::testing::Test {
 protected:
  static constexpr size_t kKeys = 6000;
  using Keys = std::vector<size_t>;  // A key is an index into `hashes_`.
  enum class Change { kInsert, kErase };

  void SetUp() override {
    if (!testing::CanLimitMemory()) GTEST_SKIP();
    // Every second key falls in the same page, so that the overflow tree needs memory too.
    const testing::Hashes crowd = testing::Crowd(kKeys, 20, 2);
    for (size_t key = 0; key < kKeys; key += 2) hashes_[key] = crowd[key];
  }

  template <typename Repeats>
  static Keys EachKey(Repeats repeats) {
    Keys keys;
    for (size_t key = 0; key < kKeys; ++key) keys.insert(keys.end(), repeats(key), key);
    return keys;
  }

  void Fill(const Keys& keys) {
    ASSERT_EQ(Apply(Change::kInsert, HashesOf(keys)), absl::OkStatus());
    for (const size_t key : keys) ++expected_[key];
  }

  // Applies `change` to `keys` as one batch, with almost no free memory. After each failure, checks
  // every count, and applies the next few keys with enough memory. The remaining keys then form a
  // new batch, again with almost no memory. Returns the number of failures.
  int FailuresOf(Change change, const Keys& keys) {
    const testing::Hashes batch = HashesOf(keys);
    const auto expect_done = [&](size_t first, size_t count) {
      for (size_t i = first; i < first + count; ++i)
        change == Change::kInsert ? ++expected_[keys[i]] : --expected_[keys[i]];
    };
    int failures = 0;
    for (size_t first = 0; first < batch.size();) {
      const uint64_t dice = support::RandomWord(3, first);
      const auto rest = absl::MakeConstSpan(batch).subspan(first);
      absl::Status status;
      {
        const MemoryHoard hoard(dice % 2 == 0 ? 0 : (dice >> 8) % 3000);
        status = Apply(change, rest);
      }
      const std::vector<uint64_t> counts = Counts();
      const size_t done =
          std::max(Sum(counts), Sum(expected_)) - std::min(Sum(counts), Sum(expected_));
      EXPECT_TRUE(status.ok() ? done == rest.size()
                              : done < rest.size() && absl::IsResourceExhausted(status))
          << status;
      expect_done(first, std::min(done, rest.size()));
      EXPECT_TRUE(counts == expected_) << "the batch from " << first << " changed " << done;
      if (HasFailure()) return failures;
      failures += status.ok() ? 0 : 1;

      const auto next = rest.subspan(done, 1 + (dice >> 32) % 200);
      EXPECT_EQ(Apply(change, next), absl::OkStatus());
      expect_done(first + done, next.size());
      first += done + next.size();
    }
    // Saving and loading the filter checks that its table of large counts is still consistent.
    filter_ = testing::Must(CountingFilter<>::FromBytes(testing::Must(filter_.ToBytes())));
    EXPECT_TRUE(Counts() == expected_);
    return failures;
  }

 private:
  static uint64_t Sum(const std::vector<uint64_t>& counts) {
    return std::accumulate(counts.begin(), counts.end(), uint64_t{0});
  }

  testing::Hashes HashesOf(const Keys& keys) const {
    testing::Hashes hashes;
    for (const size_t key : keys) hashes.push_back(hashes_[key]);
    return hashes;
  }

  absl::Status Apply(Change change, absl::Span<const uint64_t> hashes) {
    return change == Change::kInsert ? filter_.InsertHashBatch(hashes)
                                     : filter_.EraseColumn(KeyColumn::OfHashes(hashes)).status();
  }

  std::vector<uint64_t> Counts() const {
    std::vector<uint64_t> counts(kKeys);
    EXPECT_EQ(filter_.CountColumn(KeyColumn::OfHashes(hashes_), absl::MakeSpan(counts)),
              absl::OkStatus());
    return counts;
  }

  testing::Hashes hashes_ = testing::RandomWords(kKeys, 1);
  std::vector<uint64_t> expected_ = std::vector<uint64_t>(kKeys);
  CountingFilter<> filter_ = testing::Must(CountingFilter<>::ForRate(1e-9));
};

TEST_F(CountingNoMemory, AnInsertStopsAtTheKeyWhoseCountCannotBecomeLarge) {
  Fill(EachKey([](size_t key) { return 1 + key % 3; }));
  EXPECT_GE(FailuresOf(Change::kInsert, EachKey([](size_t key) { return 1 + key % 5 / 2; })), 8);
}

TEST_F(CountingNoMemory, AnInsertOfNewAndRepeatedKeysStopsAtOneKey) {
  EXPECT_GE(FailuresOf(Change::kInsert, EachKey([](size_t key) { return 1 + key % 7; })), 40);
}

TEST_F(CountingNoMemory, AnEraseStopsAtTheKeyWhosePageCannotShrink) {
  // The batch takes each count above 3 down to 0, and lowers every other count by 1.
  const auto count = [](size_t key) { return 1 + key % 7; };
  Fill(EachKey(count));
  const auto erases = [&](size_t key) { return count(key) > 3 ? count(key) : 1; };
  EXPECT_GE(FailuresOf(Change::kErase, EachKey(erases)), 20);
}

}  // namespace
}  // namespace wormhash
