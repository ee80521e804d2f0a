#include "wormhash/python/src/shared_filter.h"

#include <pthread.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "wormhash/python/src/runtime.h"

namespace wormhash::python {

namespace {

// These make fork() wait for operations that run without the GIL. Each such operation increments
// `jobs_past_the_gate` under `fork_gate`. fork() locks `fork_gate` and waits for the count to be 0.
std::mutex fork_gate;
std::atomic<int> jobs_past_the_gate{0};

}  // namespace

void SharedFilter::GuardForks() {
  const auto shut = [] {
    fork_gate.lock();
    while (jobs_past_the_gate != 0) std::this_thread::sleep_for(std::chrono::microseconds(100));
  };
  const auto open = [] { fork_gate.unlock(); };
  pthread_atfork(shut, open, open);
}

class SharedFilter::Hold {
 public:
  Hold(const SharedFilter& filter, bool changes)
      : writing_(filter.lock_, std::defer_lock), reading_(filter.lock_, std::defer_lock) {
    const std::lock_guard<std::mutex> in_turn(filter.queue_);
    changes || filter.follows_clock() ? writing_.lock() : reading_.lock();
  }

 private:
  std::unique_lock<std::shared_mutex> writing_;
  std::shared_lock<std::shared_mutex> reading_;
};

absl::Status SharedFilter::Follow(SystemTime now) const {
  return owned_ ? owned_->FollowClock(now) : view_.FollowClock(now);
}

bool SharedFilter::FollowQuietly() const {
  // Many single-key calls arrive in one millisecond. Only the first needs to advance the clock.
  const SystemTime now = SystemTime::Now();
  if (now.unix_milliseconds == quietly_followed_at_) return true;
  if (!Follow(now).ok() || QueueClockWarnings()) return false;
  quietly_followed_at_ = now.unix_milliseconds;
  return true;
}

bool SharedFilter::QueueClockWarnings() const {
  bool has_any = false;
  while (const std::optional<ClockWarning> warning = view_.TakeClockWarning()) {
    advisor_.Tell(absl::StrCat("clock ", warning->cause),
                  warning->ToString(follows_clock() ? "reset_clock()" : "reset_clock(time)"));
    has_any = true;
  }
  return has_any;
}

void SharedFilter::Warn() const {
  QueueClockWarnings();
  advisor_.Warn();
}

std::vector<std::string> SharedFilter::TakeWarnings() const {
  QueueClockWarnings();
  return advisor_.TakeQueued();
}

std::optional<OtherSpelling> SharedFilter::WatchSpelling(const KeyColumn& keys) const {
  const std::lock_guard<std::mutex> lock(spelling_lock_);
  return spelling_.Count(keys) ? spelling_.Check(keys) : std::nullopt;
}

KeyForm SharedFilter::KeyFormFor(const KeyColumn& values) const {
  const KeyForm own = view_.key_form();
  if (is_known_to_be_empty_.load(std::memory_order_relaxed)) return own.For(values, type_.hasher);
  const KeyForm form = view_.KeyFormFor(values);
  if (form != own) is_known_to_be_empty_.store(true, std::memory_order_relaxed);
  return form;
}

void SharedFilter::RenewParser() const {
  if (const KeyForm form = view_.key_form(); form != parser_.form())
    parser_ = KeyParser(form, type_.hasher);
  parser_may_be_stale_ = false;
}

void SharedFilter::RunChange(absl::FunctionRef<void()> work) {
  const absl::Cleanup forget = [&] {
    is_known_to_be_empty_.store(false, std::memory_order_relaxed);
  };
  work();
}

void SharedFilter::AdvanceTo(uint64_t time) {
  const auto advance = [&] { Check(owned_ ? owned_->AdvanceTo(time) : view_.AdvanceTo(time)); };
  StartIfIdle() ? advance() : RunLong(true, nullptr, advance);
  Warn();
}

void SharedFilter::RunLong(bool changes, const SharedFilter* other,
                           absl::FunctionRef<void()> work) const {
  const auto count = [&](int more) {
    long_jobs_ += more;
    if (other != nullptr) other->long_jobs_ += more;
  };
  count(1);
  const absl::Cleanup uncount = [&] { count(-1); };
  WithoutGil([&] {
    {
      const std::lock_guard<std::mutex> passing(fork_gate);
      ++jobs_past_the_gate;
    }
    const absl::Cleanup leave = [] { --jobs_past_the_gate; };
    // Locks the two filters in address order, so that a |= b and b |= a cannot deadlock.
    std::optional<Hold> of_other;
    if (other != nullptr && std::less<>()(other, this)) of_other.emplace(*other, false);
    const Hold own(*this, changes);
    if (other != nullptr && !of_other) of_other.emplace(*other, false);
    // Advances both filters to the same time, so that a copy compares equal to its original.
    const SystemTime now = SystemTime::Now();
    for (const SharedFilter* filter : {this, other}) {
      if (filter != nullptr && filter->follows_clock()) Check(filter->Follow(now));
    }
    work();
  });
}

void SharedFilter::CheckChangeable() const {
  if (is_mapped()) throw nb::type_error("a mapped filter is read-only; change a copy() of it");
}

void SharedFilter::Read(Length length, absl::FunctionRef<void(const AnyFilterView&)> work) const {
  if (length == kShort && StartIfIdle()) return work(view_);
  RunLong(false, nullptr, [&] { work(view_); });
}

void SharedFilter::Change(Length length, absl::FunctionRef<void(AnyFilter&)> work) {
  CheckChangeable();
  const bool is_idle = length == kShort && StartIfIdle();
  parser_may_be_stale_ = true;
  const auto change = [&] { RunChange([&] { work(*owned_); }); };
  is_idle ? change() : RunLong(true, nullptr, change);
}

void SharedFilter::ReadWith(
    const SharedFilter& other,
    absl::FunctionRef<void(const AnyFilterView&, const AnyFilterView&)> work) const {
  RunLong(false, &other, [&] { work(view_, other.view_); });
}

void SharedFilter::ChangeWith(const SharedFilter& other,
                              absl::FunctionRef<void(AnyFilter&, const AnyFilterView&)> work) {
  CheckChangeable();
  parser_may_be_stale_ = true;
  RunLong(true, &other, [&] { RunChange([&] { work(*owned_, other.view_); }); });
}

}  // namespace wormhash::python
