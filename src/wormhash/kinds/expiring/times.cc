// The expiring filter's queries and its serialized form. As docs/file-format.md specifies, that
// form is the set of unexpired codes followed by the clock.

#include "wormhash/kinds/expiring/times.h"

#include <algorithm>
#include <utility>

#include "wormhash/base/status.h"

namespace wormhash::internal::expiring {

TimeStore::TimeStore(const Spec& spec, Payload payload, uint64_t ceiling, uint64_t now)
    : CodeStore(spec, std::move(payload), ceiling),
      clock_(spec.window.length, now),
      zones_(spec.shape.fingerprint_bits + kTagBits, clock_.oldest_live_epoch()),
      keeper_(spec.window) {
  spec_.window = spec.window;
}

absl::Status TimeStore::AdvanceTo(uint64_t time, Caller /*caller*/) {
  const std::lock_guard lock(views_lock_);
  keeper_.JudgeAdvance(AsJudged(), time);
  clock_.AdvanceTo(time);
  return absl::OkStatus();
}

absl::Status TimeStore::FollowClock(SystemTime system, Caller /*caller*/) {
  const std::lock_guard lock(views_lock_);
  clock_.AdvanceTo(keeper_.PlanFollowing(AsJudged(), system).advance_to);
  return absl::OkStatus();
}

void TimeStore::TakeTimeOf(const TimeStore& original) {
  clock_.AdvanceTo(original.now());
  keeper_.CopyFrom(original.keeper_);
}

absl::Status TimeStore::ForEachSince(
    uint64_t oldest, absl::FunctionRef<absl::Status(uint64_t, uint64_t)> visit) const {
  return codes().ForEach([&](codes::Codes some) {
    for (const uint64_t code : some) {
      // Clamp the epoch to the present. Only a damaged file has a code from a future epoch.
      const uint64_t epoch = std::min(zones_.EpochOf(code), clock_.epoch());
      if (epoch >= oldest) WORMHASH_RETURN_IF_ERROR(visit(code - code % kTags, epoch));
    }
    return absl::OkStatus();
  });
}

bool TimeStore::Contains(uint64_t hash) const {
  const uint64_t code = codes().CodeOf(hash);
  return IsSince(clock_.oldest_live_epoch(), code, codes::FindTag(codes(), code));
}

void TimeStore::Query(const HashStream& hashes, bool* answers, Sharing /*sharing*/) const {
  const uint64_t oldest = clock_.oldest_live_epoch();
  ForEachTag(hashes, [&](size_t i, uint64_t code, codes::Tag tag) {
    answers[i] = IsSince(oldest, code, tag);
  });
}

bool TimeStore::Equals(const Store& other) const {
  return now() == other.now() && *Includes(other) && *other.Includes(*this);
}

// Keys of `other` that have expired by the later of the two clocks are ignored, as in a union.
absl::StatusOr<bool> TimeStore::Includes(const Store& other) const {
  const Clock later(spec_.window.length, std::max(now(), other.now()));
  const auto check = [&](uint64_t code, uint64_t epoch) {
    return IsSince(epoch, code, codes::FindTag(codes(), code)) ? absl::OkStatus()
                                                               : absl::CancelledError();
  };
  return static_cast<const TimeStore&>(other).ForEachSince(later.oldest_live_epoch(), check).ok();
}

template <typename Use>
auto TimeStore::WithLiveSubset(Use use) const {
  const auto is_live = [&](uint64_t code) { return IsLive(code); };
  const codes::Subset live{LiveCodes(), is_live};
  return use(live.size == codes().size ? nullptr : &live);
}

Shape TimeStore::shape() const {
  return WithLiveSubset([&](const codes::Subset* live) {
    return ShapeOfWords(codes::StoredWords(codes(), live) + kTrailerWords);
  });
}

absl::Status TimeStore::WritePayload(const ByteSink& sink) const {
  WORMHASH_RETURN_IF_ERROR(WithLiveSubset([&](const codes::Subset* live) {
    return codes::WriteStored({codes(), spec_.ceiling}, sink, live);
  }));
  const uint64_t trailer[kTrailerWords] = {now(), spec_.window.length, spec_.window.unit};
  return sink({reinterpret_cast<const char*>(trailer), sizeof(trailer)});
}

absl::StatusOr<std::shared_ptr<StoredTimes>> StoredTimes::Open(Spec spec, Payload payload) {
  WORMHASH_ASSIGN_OR_RETURN(
      const codes::Stored stored,
      codes::OpenStored(payload, spec.shape.fingerprint_bits, kTagBits, kTrailerWords));
  const uint64_t* const trailer = payload.words + payload.size - kTrailerWords;
  const uint64_t unit = LoadWord(trailer + 2);
  if (unit > Window::kEventMilliseconds) {
    return absl::UnimplementedError(
        "the unit of the filter's window is unknown; it may be from a newer release");
  }
  spec.window = {LoadWord(trailer + 1), static_cast<Window::Unit>(unit)};
  if (spec.window.length == 0) return absl::DataLossError("the filter is damaged: its window is 0");
  return std::make_shared<StoredTimes>(spec, std::move(payload), stored, LoadWord(trailer));
}

uint64_t StoredTimes::LiveCodes() const {
  if (clock_.oldest_live_epoch() == zones_.base(0)) return codes_.size;
  uint64_t live = 0;
  codes_
      .ForEach([&](codes::Codes some) {
        for (const uint64_t code : some) live += IsLive(code) ? 1U : 0U;
        return absl::OkStatus();
      })
      .IgnoreError();
  return live;
}

bool StoredTimes::IsEmpty() const {
  const uint64_t oldest = clock_.oldest_live_epoch();
  if (oldest < end_of_found_epoch_) return false;
  const auto stop_at_the_first = [&](uint64_t /*code*/, uint64_t epoch) {
    end_of_found_epoch_ = epoch + 1;
    return absl::CancelledError();
  };
  return ForEachSince(oldest, stop_at_the_first).ok();
}

Shape StoredTimes::shape() const {
  return now() == stored_time_ ? ShapeOfWords(payload_.size) : TimeStore::shape();
}

absl::Status StoredTimes::WritePayload(const ByteSink& sink) const {
  // NOLINTNEXTLINE(bugprone-parent-virtual-call): the payload is already in the stored form.
  return now() == stored_time_ ? Store::WritePayload(sink) : TimeStore::WritePayload(sink);
}

MadeStore StoredTimes::Clone(Sharing sharing) const {
  WORMHASH_ASSIGN_OR_RETURN(std::shared_ptr<Store> copy, Store::Clone(sharing));
  static_cast<TimeStore&>(*copy).TakeTimeOf(*this);
  return copy;
}

}  // namespace wormhash::internal::expiring
