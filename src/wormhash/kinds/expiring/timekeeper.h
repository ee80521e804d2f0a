// The rules for moving an expiring filter's clock, which docs/time.md lists. A Timekeeper checks
// each time that the filter is given, records a warning if the time looks wrong, and returns a plan
// for the filter's store to carry out. A Timekeeper holds no keys and reads no clock.
//
// A plan can move the clock in two ways. To *advance* is to let time pass, so that keys grow older.
// To *re-date* is to shift the clock and every key's time equally, so that keys keep their ages.

#ifndef WORMHASH_KINDS_EXPIRING_TIMEKEEPER_H_
#define WORMHASH_KINDS_EXPIRING_TIMEKEEPER_H_

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>

#include "absl/functional/function_ref.h"
#include "wormhash/clock.h"
#include "wormhash/system/mutex.h"
#include "wormhash/window.h"

namespace wormhash::internal::expiring {

// This class is not thread-safe, except that TakeWarning() may run concurrently with other members.
class Timekeeper {
 public:
  // The facts that a Timekeeper needs about a filter. `has_keys` may be slow, and is seldom called.
  struct Filter {
    const Timekeeper& keeper;
    uint64_t now;
    absl::FunctionRef<bool()> has_keys;
  };

  // The store advances its clock to `advance_to`. If `redate_to` differs, the store then shifts the
  // clock to that time, keeping the ages of the keys.
  struct Move {
    uint64_t advance_to;
    uint64_t redate_to;
  };

  // In a union, this filter advances to `own_time` and the other to `other_time`. The keys of both
  // are then shifted to `union_time`, keeping their ages.
  struct UnionPlan {
    uint64_t own_time;
    uint64_t other_time;
    uint64_t union_time;
  };

  explicit Timekeeper(Window window);

  // Copies the state of `other`, but not its pending warnings.
  void CopyFrom(const Timekeeper& other) { state_ = other.state_; }

  bool follows_system() const { return state_.last_reading.has_value(); }

  // Records a warning if `time`, which comes from the caller's own clock, looks wrong. The filter
  // advances to `time` either way.
  void JudgeAdvance(const Filter& filter, uint64_t time);
  // Returns the earliest time that JudgeAdvance() does not count as lagging while the clock is at
  // `now`.
  uint64_t EarliestUsualTime(uint64_t now) const { return now - std::min(now, usual_lag_); }

  // PlanFollowing() returns the move that keeps the filter in step with the system's clock. After
  // shifting its keys' times to `redate_to`, the store must call Redated(). Until then, every move
  // repeats the request. A read-only view cannot change its keys, so it never calls Redated().
  Move PlanFollowing(const Filter& filter, SystemTime system);
  void Redated(Move move);

  // PlanUnion() decides how the two filters' clocks move in a union. It uses `system` only for a
  // window in kUnixMilliseconds, and `appended_since` only for a window in kInserts (see
  // AnyFilter::AppendInsertsOf()). The store calls United() once its clock is at `union_time`.
  UnionPlan PlanUnion(const Filter& own, const Filter& other, SystemTime system,
                      std::optional<uint64_t> appended_since);
  void United(const UnionPlan& plan, SystemTime system);

  // Discards the state and the pending warnings. Called when the user has reset the filter's clock.
  void Reset();

  void JudgeInsert(uint64_t now) {
    if (state_.unfollowed_time != 0) WarnOfTicks(now);
  }

  std::optional<ClockWarning> TakeWarning();

 private:
  static constexpr int kCauses = ClockWarning::kRowIsLate + 1;

  struct State {
    bool was_set = false;  // Whether the caller has ever set the time, even to 0.

    // These fields track consecutive times from the caller that lag far behind the filter's clock.
    uint64_t lagging_times = 0;
    uint64_t earliest_lagging_time = 0;
    bool has_told_of_lag = false;

    // While a filter follows the system's clock, its time is steady_time + redated_by.
    // `steady_time` advances with the time that has really elapsed. `redated_by` is how far the
    // keys' times have been shifted because the system's clock jumped forward.
    std::optional<SystemTime> last_reading;
    uint64_t steady_time = 0;
    uint64_t redated_by = 0;
    uint64_t time_before_step = 0;  // The filter's time just before the last forward jump.

    // A window in ticks or event time cannot follow the system's clock. If FollowClock() is called
    // anyway, this field holds the system's time until the next insert reports a warning. Otherwise
    // it is 0.
    uint64_t unfollowed_time = 0;
    bool has_told_of_ticks = false;
  };

  // Returns whether `time` is later than `other` by more than the tolerance for clock skew.
  bool IsAhead(uint64_t time, uint64_t other) const {
    return time > other && time - other > tolerance_;
  }
  // In a union, `earlier` is the filter whose clock is behind. Returns the time up to which its
  // keys should age, which is normally the system's date.
  uint64_t PresentFor(const Filter& earlier, const Filter& later, SystemTime system) const;
  void JudgeJump(const Filter& filter, uint64_t time);
  void JudgeLag(uint64_t now, uint64_t time);
  void StartFollowing(uint64_t now, SystemTime system);
  void WarnOfTicks(uint64_t now);
  void Warn(ClockWarning::Cause cause, uint64_t time, uint64_t expected);

  const Window window_;
  const uint64_t tolerance_;
  const uint64_t several_windows_;
  const uint64_t usual_lag_;  // A time this far behind the clock, or less, is not judged.
  State state_;

  // Only one warning is kept per cause, so memory stays bounded if TakeWarning() is never called.
  os::Mutex warnings_lock_;
  std::atomic<bool> has_warnings_{false};
  std::array<std::optional<ClockWarning>, kCauses> warnings_;
};

}  // namespace wormhash::internal::expiring

#endif  // WORMHASH_KINDS_EXPIRING_TIMEKEEPER_H_
