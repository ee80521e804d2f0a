// The rules of an expiring filter's time, which docs/time.md lists. A Timekeeper decides what each
// time that the filter is given means, and keeps the warnings. It holds no key and reads no clock:
// the store asks it for a plan, and carries the plan out.
//
// A plan has two sorts of move. To *advance* lets time pass, so keys grow older. To *re-date* sets
// the clock and moves every key's time by as much, so keys keep their ages.

#ifndef WORMHASH_KINDS_EXPIRING_TIMEKEEPER_H_
#define WORMHASH_KINDS_EXPIRING_TIMEKEEPER_H_

#include <array>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>

#include "absl/functional/function_ref.h"
#include "wormhash/clock.h"
#include "wormhash/window.h"

namespace wormhash::internal::expiring {

// Only TakeWarning() may run at the same time as another member.
class Timekeeper {
 public:
  // A Filter is what the rules need to know of one. They seldom call `has_keys`, which may be slow.
  struct Filter {
    const Timekeeper& keeper;
    uint64_t now;
    absl::FunctionRef<bool()> has_keys;
  };

  // The store advances to the first time, and then re-dates to the second if that differs.
  struct Move {
    uint64_t advance_to;
    uint64_t redate_to;
  };

  // Each filter advances to a time of its own, and its keys are then re-dated to the union's.
  struct UnionPlan {
    uint64_t own_time;
    uint64_t other_time;
    uint64_t union_time;
  };

  explicit Timekeeper(Window window);

  // Takes on what `other` has learnt of its clocks, but not its warnings.
  void CopyFrom(const Timekeeper& other) { state_ = other.state_; }

  bool follows_system() const { return state_.last_reading.has_value(); }

  // Judges a time from the caller's own clock. The filter advances to it whatever the verdict.
  void JudgeAdvance(const Filter& filter, uint64_t time);

  // A store that has carried out the plan's re-dating calls Redated() with it. Otherwise, as for a
  // view, which cannot re-date, the next plan asks again.
  Move PlanFollowing(const Filter& filter, SystemTime system);
  void Redated(Move move);

  // `system` matters only to a window in kUnixMilliseconds, and `appended_since` only to one of
  // inserts, as AnyFilter::AppendInsertsOf() explains. A store that has moved its clock to the
  // union's time calls United().
  UnionPlan PlanUnion(const Filter& own, const Filter& other, SystemTime system,
                      std::optional<uint64_t> appended_since);
  void United(const UnionPlan& plan, SystemTime system);

  // The caller has set the clock by hand, so all that was learnt of the old one is void, and so are
  // the warnings about it.
  void Reset();

  void JudgeInsert(uint64_t now) {
    if (state_.unfollowed_time != 0) WarnOfTicks(now);
  }

  std::optional<ClockWarning> TakeWarning();

 private:
  static constexpr int kCauses = ClockWarning::kCountsDiffer + 1;

  struct State {
    bool was_set = false;  // Whether the caller has given a time, even if that was 0.

    // These describe the present run of times that lag far behind the filter's.
    uint64_t lagging_times = 0;
    uint64_t earliest_lagging_time = 0;
    bool has_told_of_lag = false;

    // A filter that follows the system has the time steady_time + redated_by. The first part counts
    // the time that has really passed. The second is how far forward steps have moved the keys.
    std::optional<SystemTime> last_reading;
    uint64_t steady_time = 0;
    uint64_t redated_by = 0;
    uint64_t time_before_step = 0;  // The filter had this time just before the last forward step.

    // This is the system's time, if a filter of ticks was asked to follow it and has not yet said
    // that it cannot.
    uint64_t unfollowed_time = 0;
    bool has_told_of_ticks = false;
  };

  // Returns whether `time` is later than `other` by more than clocks usually disagree.
  bool IsAhead(uint64_t time, uint64_t other) const {
    return time > other && time - other > tolerance_;
  }
  // Returns the time up to which time has really passed for the earlier filter of a union.
  uint64_t PresentFor(const Filter& earlier, const Filter& later, SystemTime system) const;
  void JudgeJump(const Filter& filter, uint64_t time);
  void JudgeLag(uint64_t now, uint64_t time);
  void StartFollowing(uint64_t now, SystemTime system);
  void WarnOfTicks(uint64_t now);
  void Warn(ClockWarning::Cause cause, uint64_t time, uint64_t expected);

  const Window window_;
  const uint64_t tolerance_;
  const uint64_t several_windows_;
  State state_;

  // One warning waits for each cause, so a program that never takes them uses no more memory.
  std::mutex warnings_lock_;
  std::atomic<bool> has_warnings_{false};
  std::array<std::optional<ClockWarning>, kCauses> warnings_;
};

}  // namespace wormhash::internal::expiring

#endif  // WORMHASH_KINDS_EXPIRING_TIMEKEEPER_H_
