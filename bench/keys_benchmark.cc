// Compares columns of dates, timestamps, decimals, 128-bit integers and pairs with a column of
// 64-bit integers. The filter fits in the second-level cache, so that it hides little of the
// hashing. This file also times inserts that take a time or a count with each key.

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "wormhash/any_filter.h"
#include "wormhash/bench/harness.h"
#include "wormhash/support/random.h"

namespace wormhash::bench {
namespace {

constexpr size_t kRows = 1 << 16;

struct Columns {
  Columns() {
    for (uint64_t row = 0; row < kRows; ++row) {
      const uint64_t random = support::RandomWord(1, row);
      const auto cents = static_cast<int64_t>(random % 100'000'000) - 10'000'000;
      integers.push_back(static_cast<int64_t>(random >> 12));
      others.push_back(cents);
      days.push_back(static_cast<int32_t>(random % 30'000));
      midnights.push_back(int64_t{days.back()} * 86'400'000);
      wide.push_back(absl::MakeInt128(integers.back(), random));
      at_scale_2.emplace_back(cents);
      at_scale_18.push_back(absl::int128(cents) * 10'000'000'000'000'000);
    }
    parts = {KeyColumn::Of(integers), KeyColumn::Of(others)};
  }

  std::vector<int64_t> integers, others, midnights;
  std::vector<int32_t> days;
  std::vector<absl::int128> wide, at_scale_2, at_scale_18;
  std::vector<KeyColumn> parts;
};

constexpr struct {
  const char* name;
  KeyColumn (*of)(const Columns&);
} kTypes[] = {
    {"int64", [](const Columns& all) { return KeyColumn::Of(all.integers); }},
    {"two-int64", [](const Columns& all) { return KeyColumn::OfParts(all.parts); }},
    {"date32", [](const Columns& all) { return KeyColumn::OfDates(all.days); }},
    {"date64", [](const Columns& all) { return KeyColumn::OfDatesInMilliseconds(all.midnights); }},
    {"timestamp",
     [](const Columns& all) {
       return KeyColumn::OfTimestamps(all.integers, TimeUnit::kMicroseconds);
     }},
    {"int128", [](const Columns& all) { return KeyColumn::Of(all.wide); }},
    {"decimal-scale-2",
     [](const Columns& all) { return KeyColumn::OfDecimals(all.at_scale_2.data(), 16, kRows, 2); }},
    {"decimal-scale-18",
     [](const Columns& all) {
       return KeyColumn::OfDecimals(all.at_scale_18.data(), 16, kRows, 18);
     }},
};

void EnterTypes(const Lazy<Columns>& columns, FilterKind kind, const char* hash) {
  for (const auto& type : kTypes) {
    const std::string name = absl::StrCat("keys/", KindName(kind), "-", hash, "/", type.name);
    const Lazy<AnyFilter> filter([=] {
      auto made = std::make_shared<AnyFilter>(
          AnyFilter::ForCapacity(2 * kRows, 0.01, {kind, AnyHasher::Named(hash).value()}).value());
      made->InsertColumn(type.of(*columns).Slice(0, kRows / 2)).IgnoreError();
      return made;
    });
    Register(name + "/query", [=] {
      static bool answers[kRows];
      benchmark::DoNotOptimize(
          filter->MayContainColumn(type.of(*columns), Answers::Bools(answers)).value());
      return kRows;
    });
    Register(name + "/insert",
             [=] { return filter->InsertColumn(type.of(*columns)).ok() ? kRows : 0; });
  }
}

// Replays an endless stream of new keys, 16 windows' worth in each pass. With `has_times`, each row
// has its own time, which may be up to a minute late. Otherwise the clock moves once for each
// batch.
void EnterReplay(bool has_times) {
  constexpr uint64_t kDay = 86'400'000;
  constexpr size_t kBatch = 1024;
  constexpr uint64_t kStep = kDay / kRows;
  struct Stream {
    AnyFilter filter;
    uint64_t next = 0;
  };
  const Lazy<Stream> stream([] {
    const FilterType type{
        FilterKind::kExpiring, {}, {}, kDefaultCeiling, {kDay, Window::kEventMilliseconds}};
    return std::make_shared<Stream>(Stream{AnyFilter::ForRate(1e-6, type).value()});
  });
  Register(
      absl::StrCat("keys/replay/", has_times ? "own-times" : "batch-times", "/insert_if_new"), [=] {
        uint64_t keys[kBatch], times[kBatch];
        bool are_new[kBatch];
        for (size_t done = 0; done < 16 * kRows; done += kBatch) {
          for (size_t i = 0; i < kBatch; ++i) {
            keys[i] = stream->next++;
            times[i] = kDay + keys[i] * kStep - keys[i] * 40'503 % 65'536;
          }
          const KeyColumn column = KeyColumn::Of(keys);
          if (!has_times) stream->filter.AdvanceTo(times[0]).IgnoreError();
          benchmark::DoNotOptimize(
              (has_times ? stream->filter.InsertColumnIfNew(column, times, Answers::Bools(are_new))
                         : stream->filter.InsertColumnIfNew(column, Answers::Bools(are_new)))
                  .value());
        }
        return 16 * kRows;
      });
}

// Fills a counting filter, with `count` for each key.
void EnterCounts(const Lazy<Columns>& columns, uint64_t count) {
  Register(absl::StrCat("keys/counting/count-", count, "/insert"),
           [=, counts = std::vector<uint64_t>(kRows, count)] {
             AnyFilter filter = AnyFilter::ForRate(1e-6, {FilterKind::kCounting}).value();
             return filter.InsertColumn(KeyColumn::Of(columns->integers), counts).ok() ? kRows : 0;
           });
}

[[maybe_unused]] const bool kRegistered = [] {
  const Lazy<Columns> columns([] { return std::make_shared<Columns>(); });
  EnterTypes(columns, FilterKind::kBlocked, "xxh64");
  EnterTypes(columns, FilterKind::kSectorized, "moremur");
  EnterReplay(/*has_times=*/false);
  EnterReplay(/*has_times=*/true);
  for (const uint64_t count : {5U, 50'000U, 1'000'000'000U}) EnterCounts(columns, count);
  return true;
}();

}  // namespace
}  // namespace wormhash::bench
