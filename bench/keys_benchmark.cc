// Compares columns of dates, timestamps, decimals, 128-bit integers and pairs with a column of
// 64-bit integers. The filter fits in the second-level cache, so that it hides little of the
// hashing.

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

[[maybe_unused]] const bool kRegistered = [] {
  const Lazy<Columns> columns([] { return std::make_shared<Columns>(); });
  EnterTypes(columns, FilterKind::kBlocked, "xxh64");
  EnterTypes(columns, FilterKind::kSectorized, "moremur");
  return true;
}();

}  // namespace
}  // namespace wormhash::bench
