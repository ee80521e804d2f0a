#include "wormhash/cli/dedup/loop.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "absl/strings/str_format.h"
#include "wormhash/cli/filters/clock.h"

namespace wormhash::cli {

DedupLoop::DedupLoop(AnyFilter seen, Options options, World& world)
    : seen_(std::move(seen)),
      options_(std::move(options)),
      world_(world),
      printer_(options_.nul_separated),
      watch_(seen_, options_.fp_rate),
      has_changed_(options_.is_new),
      last_save_at_(world.Now().steady_milliseconds) {
  if (FollowClock()) WarnIfDropping();
}

void DedupLoop::Take(KeyBatch& batch, const ParsedKeys& parsed) {
  if (!is_running() || !FollowClock()) return;
  const auto are_new = std::make_unique<bool[]>(batch.records().size());
  const uint64_t time = seen_.now();
  const KeyColumn& keys = parsed.keys;
  const Answers answers = Answers::Bools({are_new.get(), keys.rows()});
  const absl::StatusOr<size_t> added = parsed.times
                                           ? seen_.InsertColumnIfNew(keys, *parsed.times, answers)
                                           : seen_.InsertColumnIfNew(keys, answers);
  if (!Succeeded(added.status())) return;
  // A line without a key is never a repeat.
  for (size_t row = 0; parsed.validity != nullptr && row < keys.rows(); ++row)
    are_new[row] = are_new[row] || keys.IsNull(row);
  // If the filter's window is measured in lines or by their times, even a repeated line advances
  // its clock.
  has_changed_ = has_changed_ || *added > 0 || seen_.now() != time;
  WarnOfClock();
  if (watch_.Count(*added)) WarnIfDropping();
  batch.SpreadAnswers(are_new.get(), /*without_key=*/true);
  if (!Succeeded(printer_.Start(batch))) return;
  batch.Pick(are_new.get(), /*wanted=*/!options_.prints_repeats);
  printer_.AddEach(batch, are_new.get());
  if (Succeeded(world_.Print(printer_.text()))) SaveIfDue();
}

void DedupLoop::Idle() {
  if (is_running() && FollowClock()) SaveIfDue();
}

void DedupLoop::Finish() {
  if (is_running() && FollowClock() && has_changed_ &&
      Succeeded(world_.WaitForReader(std::nullopt)))
    Save(/*is_last=*/true);
}

bool DedupLoop::Succeeded(const absl::Status& status) {
  if (status.ok()) return true;
  state_ = State::kFailed;
  failure_ = status;
  return false;
}

bool DedupLoop::Succeeded(const absl::StatusOr<Delivery>& delivery) {
  if (!Succeeded(delivery.status())) return false;
  if (*delivery == Delivery::kReaderHasGone) state_ = State::kReaderHasGone;
  if (*delivery == Delivery::kStuck) state_ = State::kOutputIsStuck;
  return *delivery == Delivery::kDone;
}

bool DedupLoop::FollowClock() {
  const absl::Status status = seen_.FollowClock(world_.Now());
  WarnOfClock();
  return Succeeded(status);
}

// Saves if the --save-every interval has passed. First waits for the process that reads our output
// to consume every printed line. If that process stalls for a whole interval (at least 3 seconds),
// it may be waiting for us to exit, so the save is postponed.
void DedupLoop::SaveIfDue() {
  const std::optional<uint64_t>& interval = options_.save_every_milliseconds;
  if (!interval || !has_changed_ || world_.Now().steady_milliseconds - last_save_at_ < *interval)
    return;
  const std::chrono::milliseconds patience(std::max<uint64_t>(*interval, 3000));
  if (Succeeded(world_.WaitForReader(patience))) Save(/*is_last=*/false);
  last_save_at_ = world_.Now().steady_milliseconds;
}

void DedupLoop::Save(bool is_last) {
  // The system clock may have jumped while we waited for the output's reader.
  if (!FollowClock()) return;
  const absl::StatusOr<Saving> saving = world_.Save(seen_, is_last);
  if (!Succeeded(saving.status())) return;
  if (*saving == Saving::kGaveUp) state_ = State::kLockIsStuck;
  WarnOfClock();
  has_changed_ = false;
}

void DedupLoop::WarnOfClock() {
  while (const std::optional<ClockWarning> warning = seen_.TakeClockWarning()) {
    world_.Warn(DescribeClockWarning(options_.name, *warning));
    // After the system clock jumps, the saved timestamps are out of date, so a save is needed.
    has_changed_ = has_changed_ || warning->cause == ClockWarning::kSystemClockStepped;
  }
}

void DedupLoop::WarnIfDropping() {
  const std::optional<Overfill> overfill = watch_.Check();
  if (!overfill) return;
  if (overfill->is_crowded) return world_.Warn(options_.name + " " + overfill->ToString());
  const char* const limit = overfill->is_ceiling ? "ceiling" : "capacity";
  world_.Warn(absl::StrFormat(
      "%s has passed its %s of %d lines at --fp %g, so it drops %.3g of the new lines as seen, "
      "and ever more; start again with a larger --%s%s",
      options_.name, limit, overfill->limit, options_.fp_rate, overfill->current_fp_rate, limit,
      options_.is_new || overfill->is_ceiling ? "" : ", or give a --fp that you can accept"));
}

}  // namespace wormhash::cli
