#include <algorithm>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/codes/code_store.h"
#include "wormhash/tests/codes/codes.h"
#include "wormhash/tests/simd/targets.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::Fails;
using testing::Hashes;
using testing::Invalid;
using testing::Must;
using testing::RandomWords;

using Expiring = ExpiringFilter<>;

template <typename Filter>
std::vector<bool> HashAnswers(const Filter& filter, const Hashes& hashes) {
  const auto answers = std::make_unique<bool[]>(hashes.size());
  EXPECT_EQ(filter.MayContainHashBatch(hashes, {answers.get(), hashes.size()}), absl::OkStatus());
  std::vector<bool> copy(answers.get(), answers.get() + hashes.size());
  return copy;
}

// Returns the number of entries in memory, including expired ones that have not yet been removed.
uint64_t CodesHeld(Expiring& filter) {
  const internal::Store& store = *internal::Access::HandleOf(filter).store();
  return static_cast<const internal::codes::CodeStore&>(store).codes().size;
}

// Applies each operation to an expiring filter and to a map of exact insertion times, and checks
// that they agree.
class ExpiringModel {
 public:
  ExpiringModel(uint64_t ceiling, double rate, Window window, uint64_t start)
      : window_(window), empty_(Must(Expiring::WithCeiling(ceiling, window, rate))) {
    AdvanceTo(start);
  }

  void Step(uint64_t action, uint64_t word, const Hashes& hashes) {
    if (action < 4) Insert(hashes, /*renews=*/action % 2 == 0, /*singly=*/action / 2 == 0);
    // Some of these times are earlier than `now_`, which tests that the clock never goes back.
    if (action >= 4 && action < 8)
      AdvanceTo(now_ + word % (window_.length / 2 + 2) - window_.length / 16);
    if (action == 8) AdvanceTo(now_ + word % 4 * 16 * epoch_length_);
    if (action == 9)
      Unite(hashes, now_ - std::min(now_, window_.length) + word % (window_.length + 3));
    if (action == 10) filter_ = Must(Expiring::FromBytes(Must(filter_.ToBytes())));
    if (action == 11) filter_ = Expiring(filter_);
  }

  void Check(const Hashes& pool, uint64_t later) {
    ASSERT_EQ(filter_.now(), now_);
    const auto is_live = [&](const auto& entry) { return IsLive(entry.first, now_); };
    ASSERT_EQ(filter_.EstimatedKeyCount(), std::count_if(times_.begin(), times_.end(), is_live));
    const std::string bytes = Must(filter_.ToBytes());
    auto view = Must(FilterView<Expiring>::FromBytes(bytes));
    ASSERT_TRUE(HashAnswers(filter_, pool) == Expected(pool, now_));
    ASSERT_TRUE(HashAnswers(view, pool) == Expected(pool, now_));
    for (size_t i = 0; i < pool.size(); i += 37)
      ASSERT_EQ(filter_.MayContainHash(pool[i]), IsLive(Code(pool[i]), now_));

    // A view and a copy must expire the same keys, and then write identical files.
    Expiring copy = empty_;
    ASSERT_EQ(copy.UnionWith(view), absl::OkStatus());
    copy.AdvanceTo(now_ + later);
    view.AdvanceTo(now_ + later);
    ASSERT_TRUE(HashAnswers(view, pool) == Expected(pool, copy.now()));
    ASSERT_EQ(view.EstimatedKeyCount(), copy.EstimatedKeyCount());
    std::string written;
    ASSERT_TRUE(AnyFilterView(view)
                    .Write([&](std::string_view piece) {
                      written += piece;
                      return absl::OkStatus();
                    })
                    .ok());
    ASSERT_TRUE(written == Must(copy.ToBytes()) &&
                Must(AnyFilterView(view).Clone()) == AnyFilter(copy));
  }

 private:
  uint64_t Code(uint64_t hash) const { return internal::Spread(hash) >> spare_bits_; }

  bool IsLive(uint64_t code, uint64_t now) const {
    const auto at = times_.find(code);
    return at != times_.end() &&
           at->second / epoch_length_ >= (now - std::min(now, window_.length)) / epoch_length_;
  }

  std::vector<bool> Expected(const Hashes& hashes, uint64_t now) const {
    std::vector<bool> answers;
    for (const uint64_t hash : hashes) answers.push_back(IsLive(Code(hash), now));
    return answers;
  }

  void AdvanceTo(uint64_t time) {
    filter_.AdvanceTo(time);
    now_ = std::max(now_, time);
  }

  void Insert(const Hashes& hashes, bool renews, bool singly) {
    const auto are_new = std::make_unique<bool[]>(hashes.size());
    const KeyColumn column = KeyColumn::OfHashes(hashes);
    if (!singly && !renews)
      Must(filter_.InsertColumnIfNew(column, Answers::Bools({are_new.get(), hashes.size()})));
    ASSERT_TRUE(singly || !renews || filter_.InsertColumn(column).ok());
    for (size_t i = 0; i < hashes.size(); ++i) {
      now_ += window_.unit == Window::kInserts && now_ != UINT64_MAX ? 1 : 0;
      const bool is_new = !IsLive(Code(hashes[i]), now_);
      if (renews || is_new) times_[Code(hashes[i])] = now_;
      if (renews) {
        ASSERT_TRUE(!singly || filter_.InsertHash(hashes[i]).ok());
      } else {
        ASSERT_EQ(singly ? Must(filter_.InsertHashIfNew(hashes[i])) : are_new[i], is_new);
      }
    }
  }

  void Unite(const Hashes& hashes, uint64_t time) {
    Expiring other = empty_;
    other.AdvanceTo(time);
    for (const uint64_t hash : hashes) {
      ASSERT_EQ(other.InsertHash(hash), absl::OkStatus());
      times_[Code(hash)] = std::max(times_[Code(hash)], other.now());
    }
    now_ = std::max(now_, other.now());
    ASSERT_EQ(filter_.UnionWith(other), absl::OkStatus());
  }

  const Window window_;
  const uint64_t epoch_length_ = (window_.length + 7) / 8;
  const Expiring empty_;
  Expiring filter_ = empty_;
  const int spare_bits_ = 64 - filter_.shape().fingerprint_bits;
  uint64_t now_ = 0;
  std::map<uint64_t, uint64_t> times_;
};

TEST(ExpiringFilter, AgreesWithAnExactModelThroughRandomHistories) {
  struct Setting {
    uint64_t ceiling;
    double rate;
    Window window;
    uint64_t start;
  };
  const Setting settings[] = {{kDefaultCeiling, 4e-9, {3600}, 1000},
                              {kDefaultCeiling, 0.01, {5}, UINT64_MAX - 100},
                              {3000, 0.3, {9001, Window::kInserts}, 1000},
                              {100, 0.5, {3, Window::kInserts}, 0},
                              {kDefaultCeiling, 1e-6, {83, Window::kUnixMilliseconds}, 1000}};
  uint64_t seed = 0;
  testing::ForEachTarget([&] {
    for (const Setting& setting : settings) {
      SCOPED_TRACE(++seed);
      // The first 1300 hashes all fall in one page, so that some spill into the overflow tree.
      Hashes pool = testing::Crowd(1300, 12, seed);
      for (const uint64_t hash : RandomWords(12000, seed + 1000)) pool.push_back(hash);
      ExpiringModel model(setting.ceiling, setting.rate, setting.window, setting.start);
      uint64_t steps = 0;
      for (const uint64_t word : RandomWords(90, seed + 2000)) {
        const size_t range = (word >> 8) % 4 == 0 ? 1300 : pool.size();
        const size_t count = (word >> 32) % ((word >> 12) % 2 == 0 ? 9000 : 9);
        model.Step(word % 12, word >> 16, testing::DrawFrom(pool, range, count, word));
        if (++steps % 6 == 0) model.Check(pool, (word >> 20) % setting.window.length);
        ASSERT_FALSE(HasFailure()) << "step " << steps;
      }
    }
  });
}

TEST(ExpiringFilter, FindsAKeyForTheWindowAndNotBeyondNineEighthsOfIt) {
  for (uint64_t window = 1; window < 40; ++window) {
    for (uint64_t time = 0; time < 12; ++time) {
      Expiring filter = Must(Expiring::ForWindow(window, 1e-6));
      filter.AdvanceTo(time);
      ASSERT_TRUE(Must(filter.InsertIfNew("key")));
      filter.AdvanceTo(time + window);
      EXPECT_FALSE(Must(filter.InsertIfNew("key"))) << window << " at " << time;
      filter.AdvanceTo(time + (9 * window + 7) / 8);
      EXPECT_FALSE(filter.MayContain("key")) << window << " at " << time;
    }
  }
}

// This test keeps expired keys in memory. It inserts too few keys to sweep the expired ones away,
// and it renews one key at every tick, so that the filter never frees everything at once.
TEST(ExpiringFilter, NoLengthOfTimeBringsBackAKeyThatWasNotSwept) {
  const Hashes burst = RandomWords(200000, 1);
  const Hashes sample(burst.begin(), burst.begin() + 3000);
  Expiring filter = Must(Expiring::ForWindow(8, 1e-6));
  ASSERT_EQ(filter.InsertHashBatch(burst), absl::OkStatus());
  for (uint64_t time = 1; time < 70; ++time) {
    filter.AdvanceTo(time);
    ASSERT_TRUE(filter.Insert("renewed").ok() && filter.Insert(time).ok());
    ASSERT_TRUE(HashAnswers(filter, sample) == std::vector<bool>(sample.size(), time <= 8)) << time;
  }
  EXPECT_GT(CodesHeld(filter), 1000U);
  EXPECT_EQ(filter.EstimatedKeyCount(), 10);
}

TEST(ExpiringFilter, AnEndlessStreamHoldsAtMostAWindowAndAQuarter) {
  constexpr uint64_t kChunk = 80000;
  Expiring filter = Must(Expiring::ForWindow(kChunk, 1e-6));
  // A burst of keys comes first. It makes the filter split its hash range into more zones, which
  // are swept for expired keys one at a time. The zones must merge again after the burst expires.
  ASSERT_EQ(filter.InsertHashBatch(RandomWords(8 * kChunk, 0)), absl::OkStatus());
  for (uint64_t time = 500; time < 8 * kChunk; time += 500) {
    filter.AdvanceTo(time);
    ASSERT_EQ(filter.InsertHashBatch(RandomWords(500, time)), absl::OkStatus());
    if (time < 2 * kChunk) continue;
    ASSERT_LE(CodesHeld(filter), kChunk * 5 / 4) << time;
    ASSERT_TRUE(HashAnswers(filter, RandomWords(500, time - kChunk)) ==
                std::vector<bool>(500, true));
  }
  filter.AdvanceTo(UINT64_MAX);
  EXPECT_EQ(CodesHeld(filter), 0U);
}

TEST(ExpiringFilter, RefusesWhatWouldLoseKeysUnseen) {
  constexpr auto kPrecondition = absl::StatusCode::kFailedPrecondition;
  const Window day{86400000, Window::kUnixMilliseconds};
  Expiring filter = Must(Expiring::ForWindow(day, 1e-6));
  EXPECT_TRUE(Fails(filter.Insert("early"), kPrecondition, "1970"));
  EXPECT_TRUE(Invalid(filter.UnionWith(Must(Expiring::ForWindow(86400000, 1e-6))),
                      "window (24h and 86400000 ticks)"));
  EXPECT_TRUE(Invalid(Expiring::ForWindow(0, 0.01), "window of 0"));
  EXPECT_TRUE(Invalid(Expiring::ForWindow(9, 1e-9), "lower the ceiling to 1152921504"));
  FilterBuilder<AnyFilter> builder({FilterKind::kExpiring, {}, {}, 1000, {9, Window::kInserts}});
  EXPECT_TRUE(Fails(std::move(builder).Build(0.01), kPrecondition, "when each key came"));
}

TEST(ExpiringFilter, LoadingRefusesAClockThatDoesNotMatchTheTags) {
  Expiring filter = Must(Expiring::ForWindow(8, 0.01));
  ASSERT_EQ(filter.Insert("key"), absl::OkStatus());
  const auto load = [bytes = Must(filter.ToBytes())](size_t from_end, uint64_t flipped) {
    return Expiring::FromBytes(testing::WithWordChanged(bytes, from_end, flipped));
  };
  EXPECT_TRUE(Fails(load(1, 4), absl::StatusCode::kUnimplemented, "unit"));
  EXPECT_TRUE(Fails(load(2, 8), absl::StatusCode::kDataLoss, "window is 0"));
  EXPECT_TRUE(Fails(load(3, 9), absl::StatusCode::kDataLoss, "outside its window"));
  EXPECT_EQ(Must(load(3, 8)).now(), 8U);
}

}  // namespace
}  // namespace wormhash
