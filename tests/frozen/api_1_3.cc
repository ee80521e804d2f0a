// Uses every public name that release 1.3 added. A later change may add to this file but
// not edit it: whatever breaks it breaks a user's program too.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string_view>
#include <vector>

#include "wormhash/clock.h"
#include "wormhash/promise.h"
#include "wormhash/removal.h"
#include "wormhash/spelling.h"
#include "wormhash/wormhash.h"

namespace {

namespace wh = wormhash;

void Check(bool holds, int line = __builtin_LINE()) {
  if (holds) return;
  std::fprintf(stderr, "failed at line %d\n", line);
  std::exit(1);
}

void UseClocks() {
  using Warning = wh::ClockWarning;
  auto filter =
      wh::ExpiringFilter<>::ForWindow({1000, wh::Window::kUnixMilliseconds}, 1e-6).value();
  wh::SystemTime time = wh::SystemTime::Now();
  Check(filter.FollowClock(time).ok() && filter.Insert("a").ok());
  time.unix_milliseconds += 5001;
  time.steady_milliseconds += 1;
  Check(filter.UnionAt(time, filter.Clone().value()).ok() && filter.MayContain("a"));
  const Warning warning = filter.TakeClockWarning().value_or(Warning());
  Check(warning.cause == Warning::kSystemClockStepped && warning.time == warning.expected + 5000);
  for (const Warning::Cause cause :
       {Warning::kAheadOfSystem, Warning::kUnionAheadOfSystem, Warning::kTimesLag,
        Warning::kTimeJumped, Warning::kKeysHadNoTime, Warning::kTicksAreNotTime,
        Warning::kInsertsAreNotTime, Warning::kCountsDiffer})
    Check(!Warning{cause}.ToString().empty() && !Warning{cause}.ToString("reset").empty());
  Check(filter.ResetClock(7).ok() && filter.now() == 7);

  auto view = wh::FilterView<wh::ExpiringFilter<>>::FromBytes(filter.ToBytes().value()).value();
  auto any_view = wh::AnyFilterView::FromBytes(filter.ToBytes().value()).value();
  Check(view.FollowClock({8, 0}).ok() && !view.TakeClockWarning() && view.MayContain("a"));
  Check(any_view.FollowClock({8, 0}).ok() && !any_view.TakeClockWarning());
  wh::AnyFilter any = filter;
  Check(any.ResetClock(8).ok() && any.FollowClock(time).ok() && any.UnionAt(time, view).ok());
  Check(!any.TakeClockWarning() && any.AppendInsertsOf(view, /*since=*/0).ok());
}

void UseGuards() {
  const std::vector<int> numbers = {1, 2, 3};
  const std::vector<std::string_view> digits = {"1", "2", "3"};
  wh::AnyFilter filter = wh::CountingFilter<>::ForRate(1e-6).value();
  Check(filter.InsertBatch(numbers).ok() && !filter.type().records_key_form());

  wh::SpellingWatch watch(filter);
  Check(watch.Count(wh::KeyColumn::Of(digits)));
  const wh::OtherSpelling other =
      watch.Check(wh::KeyColumn::Of(digits)).value_or(wh::OtherSpelling());
  Check(other.type == wh::KeyForm::kInt64 && other.passed >= 2 && other.sampled >= other.passed);
  Check(*other.given != 0 && *other.found != 0 && !other.ToString().empty());

  Check(wh::CheckNotCrowded(filter, /*fp_rate=*/1e-6).ok());
  wh::Removal removal(filter.type());
  Check(removal.AddColumn(wh::KeyColumn::Of(numbers)).ok() && removal.size() == 3);
  Check(removal.CheckSafeFor(filter).ok() && removal.EraseFrom(filter).value() == 3);
  Check(wh::CheckErasesAreSafe(filter, /*keys=*/3, /*absent=*/1).ok() &&
        !wh::Overfill().is_crowded);
}

}  // namespace

int main() {
  UseClocks();
  UseGuards();
}
