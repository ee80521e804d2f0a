// Inserts that take a time with each key.

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "wormhash/tests/testing.h"
#include "wormhash/wormhash.h"

namespace wormhash::testing {
namespace {

constexpr uint64_t kMarchOf2026 = 1'772'323'200'000;
constexpr uint64_t kYear9999 = 253'402'300'799'000;
constexpr Window kEventHour{3'600'000, Window::kEventMilliseconds};

// A log with repeats, gaps of several windows, and rows that are up to two windows late.
struct Log {
  explicit Log(uint64_t window) {
    uint64_t present = kMarchOf2026;
    for (const uint64_t word : RandomWords(30'000, window)) {
      present += word % 5000 == 0 ? 3 * window : (word >> 8) % (window / 100 + 2);
      keys.push_back((word >> 20) % 400);
      times.push_back(present - ((word >> 40) % 4 == 0 ? (word >> 42) % (2 * window) : 0));
    }
  }
  std::vector<uint64_t> keys, times;
};

// Returns which rows are new, by the rules of docs/time.md, from an exact map of the keys' times.
std::vector<bool> ModelAnswers(const Log& log, uint64_t window) {
  const uint64_t epoch = (window + 7) / 8;
  std::map<uint64_t, uint64_t> stored_at;
  std::vector<bool> are_new;
  uint64_t clock = 0;
  for (size_t row = 0; row < log.keys.size(); ++row) {
    clock = std::max(clock, log.times[row]);
    const auto stored = stored_at.find(log.keys[row]);
    are_new.push_back(stored == stored_at.end() ||
                      (stored->second / epoch + 1) * epoch - 1 + window < clock);
    if (are_new.back()) stored_at[log.keys[row]] = clock;
  }
  return are_new;
}

TEST(RowTimes, GiveTheAnswersOfAnExactModelAtEveryBatchSize) {
  for (const uint64_t window : {1U, 13U, 1000U, 3'600'000U}) {
    const Log log(window);
    const auto empty =
        Must(ExpiringFilter<>::ForWindow({window, Window::kEventMilliseconds}, 1e-7));
    auto live = empty, renewed = empty;
    for (size_t row = 0; row < log.keys.size(); ++row) {
      live.AdvanceTo(log.times[row]);
      renewed.AdvanceTo(log.times[row]);
      ASSERT_TRUE(live.InsertIfNew(log.keys[row]).ok() && renewed.Insert(log.keys[row]).ok());
    }
    for (const size_t batch : {1U, 7U, 300U, 30'000U}) {
      auto replayed = empty, renewing = empty;
      const auto are_new = std::make_unique<bool[]>(log.keys.size());
      for (size_t first = 0; first < log.keys.size(); first += batch) {
        const KeyColumn keys = KeyColumn::Of(log.keys).Slice(first, batch);
        const auto times = absl::MakeSpan(log.times).subspan(first, batch);
        Must(replayed.InsertColumnIfNew(keys, times,
                                        Answers::Bools({&are_new[first], keys.rows()})));
        ASSERT_EQ(renewing.InsertColumn(keys, times), absl::OkStatus());
      }
      EXPECT_EQ(std::vector<bool>(&are_new[0], &are_new[0] + log.keys.size()),
                ModelAnswers(log, window));
      EXPECT_EQ(Must(replayed.ToBytes()), Must(live.ToBytes()));
      EXPECT_EQ(Must(renewing.ToBytes()), Must(renewed.ToBytes()));
      // The rows are up to two windows late, and nothing else deserves a warning.
      while (const std::optional<ClockWarning> warning = replayed.TakeClockWarning())
        EXPECT_EQ(warning->cause, ClockWarning::kRowIsLate);
    }
  }
}

TEST(RowTimes, AnAbsurdTimeChangesNothing) {
  const std::vector<int> keys = {1, 2, 3};
  const KeyColumn column = KeyColumn::Of(keys);
  auto filter = Must(ExpiringFilter<>::ForWindow(kEventHour, 1e-6));
  EXPECT_TRUE(Invalid(filter.InsertColumn(column, {kYear9999, 1, 2}),
                      "row 0: the time is in the year 9999"));
  ASSERT_EQ(filter.InsertColumn(column.Slice(0, 1), {kMarchOf2026}), absl::OkStatus());
  const auto before = filter;
  bool are_new[3] = {};
  EXPECT_TRUE(Invalid(
      filter.InsertColumnIfNew(column, {kMarchOf2026 + 1, kYear9999, 0}, Answers::Bools(are_new)),
      "row 1"));
  EXPECT_TRUE(are_new[0] && are_new[2]);
  EXPECT_TRUE(
      Invalid(filter.InsertColumn(column, {0, 0, Window::kNoTime}), "row 2: the time is missing"));
  EXPECT_TRUE(Invalid(filter.InsertColumn(column, {0, 0}), "3 keys but 2 times"));
  EXPECT_EQ(filter, before);

  const uint8_t ends = 0b101;
  EXPECT_EQ(filter.InsertColumn(column.WithValidity(&ends), {0, kYear9999, kMarchOf2026}),
            absl::OkStatus());
  EXPECT_EQ(filter.now(), kMarchOf2026);
  filter.AdvanceTo(kYear9999);
  EXPECT_EQ(filter.InsertColumn(column.Slice(0, 1), {kYear9999 + 9 * kEventHour.length}),
            absl::OkStatus());

  auto seconds = Must(ExpiringFilter<>::ForWindow(3600, 1e-6));
  EXPECT_TRUE(Invalid(seconds.InsertColumn(column, {5, kMarchOf2026 / 1000, kYear9999 / 1000}),
                      "row 2: the time 253402300799 is over twice"));
}

TEST(RowTimes, OneRowThatIsOverAWindowLateCausesAWarning) {
  for (const uint64_t lag : {kEventHour.length, kEventHour.length + 1}) {
    const std::vector<uint64_t> times = {kMarchOf2026 + lag, kMarchOf2026, kMarchOf2026 + lag};
    auto filter = Must(ExpiringFilter<>::ForWindow(kEventHour, 1e-6));
    ASSERT_EQ(filter.InsertColumn(KeyColumn::Of(times), times), absl::OkStatus());
    const std::optional<ClockWarning> warning = filter.TakeClockWarning();
    ASSERT_EQ(warning.has_value(), lag > kEventHour.length);
    if (!warning) continue;
    EXPECT_EQ(warning->cause, ClockWarning::kRowIsLate);
    EXPECT_NE(warning->ToString().find("time 2026-03-01T"), std::string::npos);
  }
}

TEST(RowTimes, EventTimeIsSavedAndIgnoresTheSystemsClock) {
  auto filter = Must(ExpiringFilter<>::ForWindow(kEventHour, 1e-6));
  EXPECT_TRUE(
      Fails(filter.Insert(1), absl::StatusCode::kFailedPrecondition, "give each key its time"));
  const std::vector<int> keys = {1};
  ASSERT_EQ(filter.InsertColumn(KeyColumn::Of(keys), {kMarchOf2026}), absl::OkStatus());
  AnyFilter loaded = Must(AnyFilter::FromBytes(Must(filter.ToBytes())));
  EXPECT_EQ(loaded.type().window.ToString(), "1h of event time");
  EXPECT_TRUE(loaded.FollowClock({kYear9999, 0}).ok() &&
              loaded.UnionAt({kYear9999, 0}, filter).ok());
  EXPECT_TRUE(loaded.MayContain(1) && loaded.now() == kMarchOf2026);

  auto counted = Must(ExpiringFilter<>::ForWindow({9, Window::kInserts}, 1e-6));
  EXPECT_TRUE(Fails(counted.InsertColumn(KeyColumn::Of(keys), {5}),
                    absl::StatusCode::kFailedPrecondition, "counts inserts"));
}

TEST(TimeParser, ReadsOneInstantFromEveryType) {
  TimeParser parser(kEventHour);
  const auto expect = [&](const KeyColumn& column, uint64_t expected) {
    for (const uint64_t time : Must(parser.Parse(column))) EXPECT_EQ(time, expected);
  };
  const std::vector<std::string> texts = {"2026-03-01T01:00:00.1239+01:00",
                                          " 1772323200.123",
                                          "1772323200123",
                                          "1772323200123456",
                                          "1772323200123456789",
                                          "1.772323200123e9"};
  expect(KeyColumn::Of(texts), kMarchOf2026 + 123);
  expect(KeyColumn::Of(std::vector{1772323200.123, 1772323200123.0}), kMarchOf2026 + 123);
  expect(KeyColumn::Of(std::vector{1772323200U}), kMarchOf2026);
  expect(KeyColumn::OfDates({20513}), kMarchOf2026);
  expect(KeyColumn::Of(
             std::vector<std::string>{"[28/Feb/2026:19:00:00 -0500]", "01/Mar/2026:00:00:00"}),
         kMarchOf2026);
  expect(KeyColumn::OfTimestamps({1772323200}, TimeUnit::kSeconds), kMarchOf2026);
  expect(KeyColumn::OfTimestamps({1772323200123999999}, TimeUnit::kNanoseconds),
         kMarchOf2026 + 123);
  expect(KeyColumn::OfTimestamps({5000}, TimeUnit::kMicroseconds), 5);
  expect(KeyColumn::Of(std::vector{std::nan("")}), Window::kNoTime);
  const uint8_t none = 0;
  expect(KeyColumn::Of(texts).WithValidity(&none), Window::kNoTime);
  EXPECT_GT(Must(parser.Parse(KeyColumn::OfTimestamps({INT64_MAX}, TimeUnit::kSeconds)))[0],
            kYear9999);
  EXPECT_EQ(Must(TimeParser(Window{60}).Parse(KeyColumn::Of(texts).Slice(1, 1)))[0], 1772323200U);
}

TEST(TimeParser, DoubtsAFirstTimeThatWouldHardlyMoveTheClock) {
  const auto doubt_of = [](const std::vector<std::string>& texts, Window window = kEventHour) {
    TimeParser parser(window);
    EXPECT_TRUE(parser.Parse(KeyColumn::Of(texts)).ok());
    return std::string(parser.doubt());
  };
  for (const char* number : {"200", "46082.375", "202603010900"})
    EXPECT_NE(doubt_of({number}).find("before 1980"), std::string::npos) << number;
  EXPECT_NE(doubt_of({"2026-03-01"}).find("without a time of day"), std::string::npos);
  EXPECT_EQ(doubt_of({"2026-03-01"}, {24 * kEventHour.length, kEventHour.unit}), "");
  EXPECT_EQ(doubt_of({"1970-01-01 00:01", "200"}) + doubt_of({"200"}, Window{60}), "");
}

TEST(TimeParser, NamesTheRowThatIsNoTime) {
  TimeParser parser(kEventHour);
  for (const auto& [text, reason] : {std::pair("1969-12-31", "from 1970 on"),
                                     {"-5", "from 1970 on"},
                                     {"[31/Dec/1969:09:00:00 +0000]", "from 1970 on"},
                                     {"03/04/2026", "either way round"},
                                     {"20260301", "a date or a number"},
                                     {"[01/Mar/2026:09:00:00", "in the next field"},
                                     {"[30/Feb/2026:09:00:00]", "not a timestamp"},
                                     {"01/anF/2026:09:00:00", "not a timestamp"},
                                     {"nan", "not a timestamp"}}) {
    const std::vector<std::string> texts = {"0", text};
    EXPECT_TRUE(Invalid(parser.Parse(KeyColumn::Of(texts)), reason)) << text;
    EXPECT_EQ(parser.bad_row(), 1U);
  }
  EXPECT_TRUE(Fails(TimeParser(Window{60}).Parse(KeyColumn::OfDates({1})),
                    absl::StatusCode::kFailedPrecondition, "in ticks"));
}

}  // namespace
}  // namespace wormhash::testing
