#include "wormhash/kinds/expiring/timekeeper.h"

#include <algorithm>
#include <utility>

#include "wormhash/kinds/expiring/clock.h"

namespace wormhash::internal::expiring {
namespace {

// Two clocks count as agreeing if they differ by at most an eighth of the window, clamped to these
// bounds in milliseconds. A difference below kLeastTolerance may be just a delay in reading them.
constexpr uint64_t kLeastTolerance = 100;
constexpr uint64_t kMostTolerance = 60'000;

// These limits decide when a time from the caller looks wrong. A time within kSeveralWindows
// windows of the filter's clock never causes a warning. At kManyWindows windows away, a single time
// can cause a warning. Between the two limits, it takes kLaggingRun lagging times in a row.
constexpr uint64_t kSeveralWindows = 16;
constexpr uint64_t kManyWindows = 1000;
constexpr uint64_t kLaggingRun = 32;

// Returns whether `time` is so much larger than `now` that it seems to be in a finer unit, such as
// milliseconds for seconds. A small `now` is exempt, because a new clock can really grow that much.
bool SeemsAnotherUnit(uint64_t now, uint64_t time) { return now >= 1'000'000 && time / now >= 500; }

}  // namespace

Timekeeper::Timekeeper(Window window)
    : window_(window),
      tolerance_(std::clamp(window.length / 8, kLeastTolerance, kMostTolerance)),
      several_windows_(std::min(window.length, UINT64_MAX / kSeveralWindows) * kSeveralWindows),
      usual_lag_(window.unit == Window::kEventMilliseconds ? window.length : several_windows_ - 1) {
}

void Timekeeper::JudgeAdvance(const Filter& filter, uint64_t time) {
  if (window_.unit == Window::kInserts) {
    if (time > filter.now) Warn(ClockWarning::kInsertsAreNotTime, time, filter.now);
  } else if (time < filter.now && filter.now - time > usual_lag_) {
    JudgeLag(filter.now, time);
  } else {
    JudgeJump(filter, time);
    state_.lagging_times = 0;
    state_.was_set = true;
  }
}

void Timekeeper::JudgeJump(const Filter& filter, uint64_t time) {
  if (time <= filter.now || time - filter.now < several_windows_) return;
  if (filter.now == 0 && !filter.keeper.state_.was_set) {
    if ((time >= kEarliestDate || time / window_.length >= kManyWindows) && filter.has_keys())
      Warn(ClockWarning::kKeysHadNoTime, time, 0);
  } else if (SeemsAnotherUnit(filter.now, time) && filter.has_keys()) {
    Warn(ClockWarning::kTimeJumped, time, filter.now);
  }
}

// Handles a `time` that is far behind `now`, the filter's clock. A few late events among punctual
// ones are normal. But if an unbroken run of lagging times spans a whole window, the filter's clock
// is probably stuck in the future, and this function warns.
void Timekeeper::JudgeLag(uint64_t now, uint64_t time) {
  if (window_.unit == Window::kEventMilliseconds) {
    // Every key that such a row could repeat may have expired, so even one row deserves a warning.
    if (!std::exchange(state_.has_told_of_lag, true)) Warn(ClockWarning::kRowIsLate, time, now);
    return;
  }
  uint64_t& earliest = state_.earliest_lagging_time;
  earliest = state_.lagging_times++ == 0 ? time : std::min(earliest, time);
  const bool is_stuck = state_.lagging_times >= kLaggingRun && time - earliest > window_.length;
  // If the times are Unix timestamps, `now / 100` is more than six months.
  const bool is_absurd = (now - time) / window_.length >= kManyWindows && now - time > now / 100;
  if ((is_stuck || is_absurd) && !std::exchange(state_.has_told_of_lag, true))
    Warn(ClockWarning::kTimesLag, time, now);
}

void Timekeeper::StartFollowing(uint64_t now, SystemTime system) {
  state_.last_reading = system;
  state_.steady_time = IsAhead(now, system.unix_milliseconds) ? now : system.unix_milliseconds;
  state_.redated_by = 0;
}

// The system's date and the time counted by the steady (monotonic) clock may disagree, and either
// may be right. The filter takes the later one, because a file saved with too early a time would
// lose keys when it is loaded.
Timekeeper::Move Timekeeper::PlanFollowing(const Filter& filter, SystemTime system) {
  const uint64_t date = system.unix_milliseconds;
  if (window_.unit != Window::kUnixMilliseconds) {
    if (window_.unit != Window::kInserts && !state_.has_told_of_ticks)
      state_.unfollowed_time = date;
    return {filter.now, filter.now};
  }
  if (!state_.last_reading) {
    if (IsAhead(filter.now, date)) Warn(ClockWarning::kAheadOfSystem, filter.now, date);
    JudgeJump(filter, date);
    StartFollowing(filter.now, system);
  }
  const SystemTime last = *state_.last_reading;
  // Ignore a clock reading that is older than the last one. Threads can deliver them out of order.
  if (system.steady_milliseconds < last.steady_milliseconds) return {filter.now, filter.now};
  state_.last_reading = system;

  const uint64_t elapsed = system.steady_milliseconds - last.steady_milliseconds;
  const uint64_t expected = SaturatingAdd(last.unix_milliseconds, elapsed);
  uint64_t& steady_time = state_.steady_time;
  if (IsAhead(date, expected) || IsAhead(expected, date)) {
    Warn(ClockWarning::kSystemClockStepped, date, expected);
    steady_time = SaturatingAdd(steady_time, elapsed);
  } else if (date >= last.unix_milliseconds) {
    // The date has not jumped noticeably, so advance by the date's change to stay in step with it.
    steady_time = SaturatingAdd(steady_time, date - last.unix_milliseconds);
  } else {
    steady_time -= std::min(steady_time, last.unix_milliseconds - date);
  }
  const uint64_t present = SaturatingAdd(steady_time, state_.redated_by);
  const uint64_t wanted = std::max(steady_time, date);
  return {present, IsAhead(wanted, present) || IsAhead(present, wanted) ? wanted : present};
}

void Timekeeper::Redated(Move move) {
  state_.redated_by += move.redate_to - move.advance_to;
  if (move.redate_to > move.advance_to) state_.time_before_step = move.advance_to;
}

Timekeeper::UnionPlan Timekeeper::PlanUnion(const Filter& own, const Filter& other,
                                            SystemTime system,
                                            std::optional<uint64_t> appended_since) {
  const Filter& earlier = other.now < own.now ? other : own;
  const uint64_t later = std::max(own.now, other.now);
  const UnionPlan plain{later, later, later};
  if (window_.unit == Window::kInserts) {
    if (appended_since) {
      const uint64_t count =
          SaturatingAdd(own.now, other.now - std::min(other.now, *appended_since));
      return {count, other.now, count};
    }
    if (earlier.now != later && earlier.has_keys())
      Warn(ClockWarning::kCountsDiffer, own.now, other.now);
    return plain;
  }
  if (window_.unit != Window::kUnixMilliseconds) {
    JudgeJump(earlier, later);
    return plain;
  }
  const uint64_t present = PresentFor(earlier, &earlier == &own ? other : own, system);
  if (!IsAhead(later, present)) {
    JudgeJump(earlier, later);
    return plain;
  }
  const uint64_t date = system.unix_milliseconds;
  const bool has_live_keys = (present - earlier.now) / 2 <= window_.length && earlier.has_keys();
  if (IsAhead(later, date) && (has_live_keys || &earlier == &own))
    Warn(ClockWarning::kUnionAheadOfSystem, later, date);
  // Two filters that are both ahead of the system's clock usually share some other clock, such as a
  // program's made-up dates or the time in a file that both write. Their keys' times are then left
  // unchanged, because shifting them forward at every union would keep the keys from ever expiring.
  const uint64_t gap = later - present;
  const bool share_a_clock =
      IsAhead(earlier.now, date) &&
      (gap <= window_.length || (!follows_system() && earlier.now - date > gap));
  if (share_a_clock || !has_live_keys) return plain;
  return &earlier == &own ? UnionPlan{present, later, later} : UnionPlan{later, present, later};
}

// The system's clock may have jumped forward after the filter `earlier` was saved. If the filter
// `later` recorded the jump, subtract the jump, so that it does not age the keys of `earlier`.
uint64_t Timekeeper::PresentFor(const Filter& earlier, const Filter& later,
                                SystemTime system) const {
  const State& seen = later.keeper.state_;
  const bool is_from_before_step =
      seen.redated_by != 0 && !IsAhead(earlier.now, seen.time_before_step);
  const uint64_t date = system.unix_milliseconds;
  return std::max(earlier.now,
                  is_from_before_step
                      ? std::min(date, later.now - std::min(later.now, seen.redated_by))
                      : date);
}

// If a union had to shift the keys' times, some clock is wrong. The filter then starts to follow
// the system's clock, so that later unions are less likely to assume the filters share a clock.
void Timekeeper::United(const UnionPlan& plan, SystemTime system) {
  const bool was_redated = plan.own_time != plan.other_time;
  if (window_.unit != Window::kUnixMilliseconds) return;
  if (follows_system()
          ? IsAhead(plan.union_time, SaturatingAdd(state_.steady_time, state_.redated_by))
          : was_redated)
    StartFollowing(plan.union_time, system);
}

void Timekeeper::Reset() {
  state_ = {};
  state_.was_set = true;
  const std::lock_guard lock(warnings_lock_);
  warnings_ = {};
}

void Timekeeper::WarnOfTicks(uint64_t now) {
  Warn(ClockWarning::kTicksAreNotTime, std::exchange(state_.unfollowed_time, 0), now);
  state_.has_told_of_ticks = true;
}

void Timekeeper::Warn(ClockWarning::Cause cause, uint64_t time, uint64_t expected) {
  const std::lock_guard lock(warnings_lock_);
  if (!warnings_[cause]) warnings_[cause] = {cause, time, expected};
  has_warnings_.store(true, std::memory_order_relaxed);
}

std::optional<ClockWarning> Timekeeper::TakeWarning() {
  if (!has_warnings_.load(std::memory_order_relaxed)) return std::nullopt;
  const std::lock_guard lock(warnings_lock_);
  for (std::optional<ClockWarning>& warning : warnings_) {
    if (warning) return std::exchange(warning, std::nullopt);
  }
  has_warnings_.store(false, std::memory_order_relaxed);
  return std::nullopt;
}

}  // namespace wormhash::internal::expiring
