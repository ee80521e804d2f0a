// Tests the rules for an expiring filter's clock, which docs/time.md lists.

#include "wormhash/clock.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/c.h"
#include "wormhash/tests/codes/codes.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash {
namespace {

using testing::CountPassing;
using testing::Must;
using testing::RandomWords;

using Causes = std::vector<ClockWarning::Cause>;

constexpr uint64_t kHourInMs = 3'600'000;
constexpr uint64_t kSomeDate = 1'700'000'000;  // Unix time, in seconds.

template <typename Filter>
Causes TakeCauses(Filter& filter) {
  Causes causes;
  while (const auto warning = filter.TakeClockWarning()) causes.push_back(warning->cause);
  return causes;
}

ExpiringFilter<> FilterAt(Window window, uint64_t time, const std::vector<uint64_t>& keys) {
  auto filter = Must(ExpiringFilter<>::ForWindow(window, 1e-8));
  EXPECT_EQ(filter.ResetClock(time), absl::OkStatus());
  EXPECT_EQ(filter.InsertBatch(keys), absl::OkStatus());
  return filter;
}

// Simulates a computer whose system date can be changed, and an expiring filter that uses the date
// as its clock. The true age of every key is recorded, so that the filter can be checked.
class Machine {
 public:
  explicit Machine(uint64_t window) : window_{window, Window::kUnixMilliseconds} { Follow({}); }

  // Lets real time pass, whether the machine is running or suspended. The steady clock counts both.
  void Pass(uint64_t milliseconds) {
    real_time_ += milliseconds;
    date_ += milliseconds;
    Follow({});
  }

  void StepTo(uint64_t date, uint64_t unseen_before) {
    real_time_ += unseen_before;
    date_ = date;
    grace_ += epoch_;
    Follow({ClockWarning::kSystemClockStepped});
  }

  void Insert(const std::vector<uint64_t>& keys) {
    ASSERT_EQ(filter_.InsertBatch(keys), absl::OkStatus());
    for (const uint64_t key : keys) keys_[key] = {real_time_, grace_};
  }

  // Simulates three events in order: a peer inserts `keys`, the date jumps forward by `step`, and
  // the peer's filter is united with ours.
  void UniteAcrossStep(const std::vector<uint64_t>& keys, uint64_t step, bool into_peer) {
    auto peer = FilterAt(window_, filter_.now(), keys);
    for (const uint64_t key : keys) keys_[key] = {real_time_, grace_};
    StepTo(filter_.now() + step, /*unseen_before=*/0);
    if (into_peer) std::swap(peer, filter_);
    ASSERT_EQ(filter_.UnionAt(Reading(), peer), absl::OkStatus());
    grace_ += epoch_;
    Follow({});
  }

  // Unites the filter with a peer's filter that has just received `keys`. The peer's clock is
  // correct if `lead` is 0, and otherwise at least `lead` milliseconds ahead.
  void Unite(const std::vector<uint64_t>& keys, uint64_t lead, bool into_peer) {
    // If both clocks were ahead by similar amounts, the library would treat them as one clock. To
    // avoid that case, the peer's clock is set more than a window ahead of our filter's.
    const bool is_ahead = filter_.now() > date_;
    if (is_ahead && lead != 0) lead += filter_.now() - date_ + window_.length;
    auto peer = FilterAt(window_, date_ + lead, keys);
    if (into_peer) {
      ASSERT_EQ(peer.FollowClock(Reading()), absl::OkStatus());
      EXPECT_EQ(TakeCauses(peer), lead == 0 ? Causes() : Causes{ClockWarning::kAheadOfSystem});
      std::swap(peer, filter_);
    }
    ASSERT_EQ(filter_.UnionAt(Reading(), peer), absl::OkStatus());
    const Causes causes = TakeCauses(filter_);
    if (lead == 0 && !is_ahead) {
      EXPECT_EQ(causes, Causes());
    } else if (!into_peer) {
      EXPECT_EQ(causes, Causes{ClockWarning::kUnionAheadOfSystem});
    }
    for (const uint64_t key : keys) keys_[key] = {real_time_, grace_};
    if (lead != 0 || is_ahead) grace_ += epoch_;
  }

  // Simulates a reboot: saves the filter, and loads it again after `downtime`. The steady clock
  // restarts from zero, so only the date shows how much time has passed.
  void Restart(uint64_t downtime) {
    const uint64_t lead = filter_.now() - date_;
    filter_ = Must(ExpiringFilter<>::FromBytes(Must(filter_.ToBytes())));
    // The library does not warn if the filter's clock is up to 60 seconds ahead of the date. To
    // keep the expected warning simple, the downtime is extended until the date catches up.
    if (lead > downtime && lead - downtime <= 60'000) downtime = lead;
    real_time_ += downtime;
    date_ += downtime;
    grace_ += std::min(lead, downtime);
    steady_start_ = 0 - real_time_;
    Follow(lead > downtime ? Causes{ClockWarning::kAheadOfSystem} : Causes());
  }

  void Copy() { filter_ = Must(filter_.Clone()); }

  void Check() {
    ASSERT_GE(filter_.now(), date_);
    size_t present = 0;
    for (const auto& [key, insert] : keys_) {
      const uint64_t age = real_time_ - insert.real_time;
      const bool is_present = filter_.MayContain(key);
      present += is_present ? 1 : 0;
      ASSERT_TRUE(is_present || age > window_.length) << "lost at the age " << age;
      ASSERT_TRUE(!is_present || age < window_.length + epoch_ + grace_ - insert.grace)
          << "kept at the age " << age;
    }
    ASSERT_EQ(filter_.EstimatedKeyCount(), present);
  }

  uint64_t date() const { return date_; }
  uint64_t filter_time() const { return filter_.now(); }

 private:
  struct Inserted {
    uint64_t real_time;
    uint64_t grace;
  };

  SystemTime Reading() const { return {date_, steady_start_ + real_time_}; }

  void Follow(const Causes& expected) {
    ASSERT_EQ(filter_.FollowClock(Reading()), absl::OkStatus());
    EXPECT_EQ(TakeCauses(filter_), expected);
  }

  const Window window_;
  const uint64_t epoch_ = (window_.length + 7) / 8;
  ExpiringFilter<> filter_ = Must(ExpiringFilter<>::ForWindow(window_, 1e-8));
  uint64_t real_time_ = 0;
  uint64_t steady_start_ = 12345;
  uint64_t date_ = 1000 * kSomeDate;
  // The total time by which wrong clocks may have delayed the expiry of keys.
  uint64_t grace_ = 0;
  std::map<uint64_t, Inserted> keys_;
};

TEST(Clock, NoHistoryOfStepsUnionsAndRestartsLosesAKeyOrStopsExpiry) {
  // Clock errors are multiples of kOff, so any two clocks either agree exactly or differ widely.
  constexpr uint64_t kOff = 600'000;
  for (uint64_t seed = 1; seed <= 60; ++seed) {
    const uint64_t window = std::vector<uint64_t>{1000, 3001, kHourInMs, 24 * kHourInMs}[seed % 4];
    const bool is_honest = seed % 5 == 0;
    const std::vector<uint64_t> pool = RandomWords(seed % 10 == 1 ? 12000 : 300, seed);
    Machine machine(window);
    for (const uint64_t word : RandomWords(pool.size() > 300 ? 30 : 120, seed + 100)) {
      const uint64_t number = word >> 8;
      const uint64_t off = is_honest ? 0 : kOff * (1 + number % 200);
      const auto keys = testing::DrawFrom(pool, pool.size(), 1 + number % pool.size(), word);
      const uint64_t action = word % 13;
      if (action < 3) machine.Insert(keys);
      if (action >= 3 && action < 6) machine.Pass(number % (window / 2));
      if (action == 6) machine.Pass(number % (2 * window));
      if (action == 7 && !is_honest) {
        const uint64_t unseen = number % (window / 4);
        const uint64_t date = machine.date() + unseen;
        const uint64_t back = date - off;
        const bool nearly_agrees = machine.filter_time() + unseen - (date + off) + kOff / 2 < kOff;
        machine.StepTo((word & 128) != 0 && !nearly_agrees ? date + off : back, unseen);
      }
      if (action == 8 || action == 9) machine.Unite(keys, action == 8 ? off : 0, (word & 64) != 0);
      if (action == 10) machine.Restart(number % window);
      if (action == 11) machine.Copy();
      if (action == 12 && !is_honest) machine.UniteAcrossStep(keys, off, (word & 64) != 0);
      machine.Check();
      ASSERT_FALSE(HasFailure()) << "seed " << seed << ", action " << action;
      ASSERT_TRUE(!is_honest || machine.filter_time() == machine.date());
    }
  }
}

TEST(Clock, AStepAheadAndBackLeavesTheFilterOnTheSystemsTime) {
  Machine machine(kHourInMs);
  machine.Insert({1, 2, 3});
  machine.StepTo(machine.date() + 24 * kHourInMs, 0);
  EXPECT_EQ(machine.filter_time(), machine.date());
  machine.StepTo(machine.date() - 24 * kHourInMs, 0);
  EXPECT_EQ(machine.filter_time(), machine.date());
  machine.Restart(0);
  machine.Check();
}

TEST(Clock, SmallStepsAndStaleReadingsAreNotTold) {
  auto filter = FilterAt({kHourInMs, Window::kUnixMilliseconds}, 1000 * kSomeDate + 20'000, {1});
  for (const SystemTime reading :
       {SystemTime{0, 500}, {1100, 600}, {200, 700}, {9'000'000, 600}, {30'000, 800}}) {
    ASSERT_TRUE(filter
                    .FollowClock(
                        {1000 * kSomeDate + reading.unix_milliseconds, reading.steady_milliseconds})
                    .ok());
  }
  EXPECT_EQ(filter.now(), 1000 * kSomeDate + 30'000);
  EXPECT_EQ(TakeCauses(filter), Causes());
}

TEST(Clock, AViewGoesOnThroughAStepAndLeavesTheKeysTimesToTheFilter) {
  constexpr uint64_t kStart = 1000 * kSomeDate;
  AnyFilter filter = FilterAt({kHourInMs, Window::kUnixMilliseconds}, kStart, {1});
  const std::string bytes = Must(filter.ToBytes());
  const SystemTime stepped{kStart + 24 * kHourInMs, 1000};
  for (AnyFilterView view : {AnyFilterView(filter), Must(AnyFilterView::FromBytes(bytes))}) {
    ASSERT_TRUE(view.FollowClock({kStart, 0}).ok() && view.FollowClock(stepped).ok());
    EXPECT_EQ(TakeCauses(view), Causes{ClockWarning::kSystemClockStepped});
    EXPECT_EQ(view.now(), kStart + 1000);
    AnyFilter copy = Must(view.Clone());
    ASSERT_EQ(copy.FollowClock(stepped), absl::OkStatus());
    EXPECT_EQ(copy.now(), stepped.unix_milliseconds);
    EXPECT_TRUE(view.MayContain(1) && copy.MayContain(1));
  }
}

TEST(Clock, APlainUnionJudgesItsPeerByTheSystemsClock) {
  const Window hour{kHourInMs, Window::kUnixMilliseconds};
  const uint64_t now = SystemTime::Now().unix_milliseconds;
  const std::vector<uint64_t> keys = RandomWords(1000, 1);
  for (const bool is_swapped : {false, true}) {
    auto filter = FilterAt(hour, now, keys);
    auto peer = FilterAt(hour, now + 2 * kHourInMs, {1});
    if (is_swapped) std::swap(filter, peer);
    ASSERT_EQ(filter.UnionWith(peer), absl::OkStatus());
    EXPECT_EQ(TakeCauses(filter), Causes{ClockWarning::kUnionAheadOfSystem});
    ASSERT_EQ(filter.UnionWith(FilterAt(hour, now + 9 * kHourInMs, {2})), absl::OkStatus());
    EXPECT_EQ(CountPassing(filter, keys), keys.size());
    EXPECT_TRUE(filter.MayContain(1) && filter.MayContain(2));
  }
  auto slightly_ahead = FilterAt(hour, now + 120'000, keys);
  auto far_ahead = FilterAt(hour, now + 2 * kHourInMs, {});
  ASSERT_EQ(far_ahead.UnionWith(slightly_ahead), absl::OkStatus());
  EXPECT_EQ(TakeCauses(far_ahead), Causes{ClockWarning::kUnionAheadOfSystem});
  EXPECT_EQ(CountPassing(far_ahead, keys), keys.size());
  // If both filters' clocks are in the past, or both far in the future, a union trusts them. These
  // clocks are two hours apart and the window is one hour, so the earlier filter's keys expire.
  for (const uint64_t start : {now - 3 * kHourInMs, now + 1000 * kHourInMs}) {
    auto filter = FilterAt(hour, start, keys);
    ASSERT_EQ(filter.UnionWith(FilterAt(hour, start + 2 * kHourInMs, {1})), absl::OkStatus());
    EXPECT_EQ(filter.EstimatedKeyCount(), 1);
    EXPECT_TRUE(start > now || TakeCauses(filter).empty());
  }
}

TEST(Clock, ATimeInAnotherUnitIsToldAndCanBeUndone) {
  for (const uint64_t wrong : {1000 * kSomeDate, UINT64_MAX}) {
    auto filter = FilterAt({3600}, kSomeDate, {1});
    filter.AdvanceTo(wrong);
    EXPECT_EQ(TakeCauses(filter), Causes{ClockWarning::kTimeJumped});
    ASSERT_EQ(filter.Insert(2), absl::OkStatus());
    filter.AdvanceTo(kSomeDate + 1);
    EXPECT_EQ(TakeCauses(filter), Causes{ClockWarning::kTimesLag});
    ASSERT_EQ(filter.ResetClock(kSomeDate + 1), absl::OkStatus());
    filter.AdvanceTo(kSomeDate + 3601);
    EXPECT_TRUE(filter.MayContain(2) && !filter.MayContain(1));
    filter.AdvanceTo(kSomeDate + 4051);
    EXPECT_FALSE(filter.MayContain(2));
    EXPECT_EQ(TakeCauses(filter), Causes());
  }
  auto in_seconds = FilterAt({kHourInMs, Window::kUnixMilliseconds}, kSomeDate, {1});
  ASSERT_EQ(in_seconds.FollowClock({1000 * kSomeDate, 0}), absl::OkStatus());
  EXPECT_EQ(TakeCauses(in_seconds), Causes{ClockWarning::kTimeJumped});
}

TEST(Clock, LateEventsAreNotToldButAClockThatIsStuckIs) {
  auto filter = FilterAt({60}, kSomeDate, {1});
  uint64_t time = kSomeDate;
  for (const uint64_t word : RandomWords(100000, 1))
    filter.AdvanceTo(++time - word % (word % 50 == 0 ? 30 * 86400 : 600));
  for (uint64_t late = 0; late < 10; ++late) filter.AdvanceTo(time - 1800 + 10 * late);
  filter.AdvanceTo(time);
  EXPECT_EQ(TakeCauses(filter), Causes());
  filter.AdvanceTo(time + 7200);
  for (int i = 0; i < 70; ++i) filter.AdvanceTo(++time);
  EXPECT_EQ(TakeCauses(filter), Causes{ClockWarning::kTimesLag});
}

TEST(Clock, KeysThatCameBeforeTheFirstTimeAreToldWhenItExpiresThem) {
  const auto causes = [](bool was_set, bool has_key, uint64_t time, bool by_union = false) {
    auto filter = Must(ExpiringFilter<>::ForWindow(86400, 1e-8));
    if (was_set) filter.AdvanceTo(0);
    EXPECT_TRUE(!has_key || filter.Insert(1).ok());
    by_union ? filter.UnionWith(FilterAt({86400}, time, {})).IgnoreError() : filter.AdvanceTo(time);
    return TakeCauses(filter);
  };
  EXPECT_EQ(causes(false, true, kSomeDate), Causes{ClockWarning::kKeysHadNoTime});
  EXPECT_EQ(causes(false, true, kSomeDate, true), Causes{ClockWarning::kKeysHadNoTime});
  EXPECT_EQ(causes(true, true, kSomeDate), Causes());
  EXPECT_EQ(causes(false, false, kSomeDate), Causes());
  EXPECT_EQ(causes(false, true, 9'000'000), Causes());
}

TEST(Clock, AClockOfAnotherSortIsTold) {
  auto ticks = FilterAt({60}, 5, {});
  ASSERT_EQ(ticks.FollowClock({1000 * kSomeDate, 0}), absl::OkStatus());
  EXPECT_EQ(TakeCauses(ticks), Causes());
  ASSERT_EQ(ticks.Insert(1), absl::OkStatus());
  EXPECT_EQ(TakeCauses(ticks), Causes{ClockWarning::kTicksAreNotTime});
  EXPECT_EQ(ticks.now(), 5U);

  auto lines = FilterAt({80, Window::kInserts}, 0, {1, 2});
  ASSERT_EQ(lines.UnionWith(FilterAt({80, Window::kInserts}, 0, {3})), absl::OkStatus());
  EXPECT_EQ(TakeCauses(lines), Causes{ClockWarning::kCountsDiffer});
  lines.AdvanceTo(kSomeDate);
  EXPECT_EQ(TakeCauses(lines), Causes{ClockWarning::kInsertsAreNotTime});
}

TEST(Clock, AppendedInsertsComeAfterTheFiltersOwn) {
  const Window window{800, Window::kInserts};
  const std::vector<uint64_t> faster = RandomWords(5001, 1);
  const std::vector<uint64_t> slower = RandomWords(300, 2);
  AnyFilter filter = FilterAt(window, 77, faster);
  ASSERT_EQ(filter.AppendInsertsOf(FilterAt(window, 77, slower), /*since=*/77), absl::OkStatus());
  EXPECT_EQ(filter.now(), 77U + 5001 + 300);
  EXPECT_EQ(CountPassing(filter, slower), slower.size());
  EXPECT_EQ(CountPassing(filter, absl::MakeConstSpan(faster).last(501)), 501U);
  EXPECT_EQ(CountPassing(filter, absl::MakeConstSpan(faster).first(4400)), 0U);
  EXPECT_EQ(TakeCauses(filter), Causes());
}

TEST(Clock, CHasTheSameRules) {
  const uint64_t now = SystemTime::Now().unix_milliseconds;
  const std::string bytes =
      Must(FilterAt({kHourInMs, Window::kUnixMilliseconds}, 2 * now, {7}).ToBytes());
  wormhash_filter* filter = nullptr;
  char* error = nullptr;
  ASSERT_EQ(wormhash_from_bytes(bytes.data(), bytes.size(), &filter, &error), WORMHASH_OK);
  EXPECT_EQ(wormhash_follow_clock(filter, &error), WORMHASH_OK);
  ASSERT_EQ(wormhash_check_clock(filter, &error), WORMHASH_FAILED_PRECONDITION);
  EXPECT_NE(std::string(error).find("wormhash_reset_clock()"), std::string::npos);
  EXPECT_EQ(wormhash_reset_clock(filter, now, &error), WORMHASH_OK);
  EXPECT_EQ(wormhash_check_clock(filter, &error), WORMHASH_OK);
  EXPECT_TRUE(wormhash_now(filter) == now && wormhash_may_contain_int64(filter, 7));
  wormhash_free(error);
  wormhash_destroy(filter);
}

}  // namespace
}  // namespace wormhash
