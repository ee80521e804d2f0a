// The operations that move a mutable expiring filter's clock, including unions. The filter's
// Timekeeper decides how the clock should move, and this file applies the move to the keys.

#include "wormhash/base/status.h"
#include "wormhash/kinds/expiring/times.h"

namespace wormhash::internal::expiring {

absl::Status MutableTimes::AdvanceTo(uint64_t time, Caller caller) {
  if (caller == Caller::kView) return TimeStore::AdvanceTo(time, caller);
  keeper_.JudgeAdvance(AsJudged(), time);
  Advance(time);
  return absl::OkStatus();
}

absl::Status MutableTimes::FollowClock(SystemTime system, Caller caller) {
  if (caller == Caller::kView) return TimeStore::FollowClock(system, caller);
  const Timekeeper::Move move = keeper_.PlanFollowing(AsJudged(), system);
  Advance(move.advance_to);
  if (move.redate_to == move.advance_to) return absl::OkStatus();
  WORMHASH_RETURN_IF_ERROR(Redate(move.redate_to, /*keeps_ages=*/true));
  keeper_.Redated(move);
  return absl::OkStatus();
}

absl::Status MutableTimes::ResetClock(uint64_t time) {
  CatchUp();
  WORMHASH_RETURN_IF_ERROR(Redate(time, /*keeps_ages=*/false));
  keeper_.Reset();
  return absl::OkStatus();
}

absl::Status MutableTimes::Redate(uint64_t time, bool keeps_ages) {
  // Remove all expired codes first, because an expired code can have the same tag as a live one.
  // Nothing after this loop allocates memory, so nothing after it can fail.
  for (uint64_t zone = 0; zone < zones_.size(); ++zone)
    WORMHASH_RETURN_IF_ERROR(Sweep(zone).status());
  const Clock redated(spec_.window.length, time);
  Tally tally{redated.epoch(), redated.oldest_live_epoch(), tally_.live};
  codes::TagRule rule{};
  for (uint64_t age = 0; age <= clock_.epoch() - clock_.oldest_live_epoch(); ++age) {
    const uint64_t epoch = clock_.epoch() - age;
    const uint64_t tag = (keeps_ages ? clock_.RedatedEpoch(epoch, time) : redated.epoch()) % kTags;
    rule[epoch % kTags] = static_cast<codes::Tag>(tag);
    tally.live_with_tag[tag] += tally_.live_with_tag[epoch % kTags];
  }
  // Give every code its new tag. Tags change in place, so no page moves during the iteration.
  WORMHASH_RETURN_IF_ERROR(codes().ForEach([&](codes::Codes some) {
    for (const uint64_t tagged : some) {
      const uint64_t code = tagged - tagged % kTags;
      codes::Tag earlier = 0;
      codes::Retag(set_, {&code, 1}, rule, &earlier);
    }
    return absl::OkStatus();
  }));
  for (uint64_t zone = 0; zone < zones_.size(); ++zone)
    zones_.base(zone) = redated.oldest_live_epoch();
  clock_ = redated;
  tally_ = tally;
  MakeRules();
  return absl::OkStatus();
}

absl::Status MutableTimes::Unite(const Store& other, const UnionTimes& times) {
  if (&other == this) return absl::OkStatus();
  const auto& from = static_cast<const TimeStore&>(other);
  SystemTime system;
  if (spec_.window.unit == Window::kUnixMilliseconds) {
    system = times.system ? *times.system : SystemTime::Now();
    if (keeper_.follows_system()) WORMHASH_RETURN_IF_ERROR(FollowClock(system, Caller::kOwner));
  }
  // Reserve memory before moving the clock, so that no key has expired if this allocation fails.
  WORMHASH_RETURN_IF_ERROR(set_.Reserve(from.codes().size));
  const Timekeeper::UnionPlan plan =
      keeper_.PlanUnion(AsJudged(), from.AsJudged(), system, times.appended_since);
  Advance(plan.own_time);
  if (plan.own_time != plan.union_time)
    WORMHASH_RETURN_IF_ERROR(Redate(plan.union_time, /*keeps_ages=*/true));
  keeper_.United(plan, system);

  // Reserve again, because Advance() frees the set's memory if every key has expired.
  WORMHASH_RETURN_IF_ERROR(set_.Reserve(from.codes().size));
  const Clock others(spec_.window.length, plan.other_time);
  const bool redates_others = plan.other_time != plan.union_time;
  size_t taken = 0;
  absl::Status status =
      from.ForEachSince(others.oldest_live_epoch(), [&](uint64_t code, uint64_t epoch) {
        if (redates_others) epoch = others.RedatedEpoch(epoch, plan.union_time);
        WORMHASH_RETURN_IF_ERROR(BringWithinReach(code));
        const codes::Tag tag = codes::FindTag(codes(), code);
        if (IsSince(epoch, code, tag)) return absl::OkStatus();
        WORMHASH_RETURN_IF_ERROR(codes::SetTag(set_, code, static_cast<codes::Tag>(epoch % kTags)));
        (live_tags_ >> tag & 1) != 0 ? --tally_.live_with_tag[tag] : ++tally_.live;
        ++tally_.live_with_tag[epoch % kTags];
        ++taken;
        return absl::OkStatus();
      });
  SplitZones();
  SweepFor(taken);
  return status;
}

}  // namespace wormhash::internal::expiring
