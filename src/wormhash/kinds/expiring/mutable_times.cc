// The expiring filter's inserts, and the sweeps that remove its expired codes.

#include <algorithm>
#include <utility>

#include "wormhash/base/status.h"
#include "wormhash/kinds/expiring/times.h"

namespace wormhash::internal::expiring {

using codes::Codes;
using codes::Tag;

MutableTimes::MutableTimes(const Spec& spec, uint64_t ceiling, uint64_t now)
    : TimeStore(spec, {}, ceiling, now), set_(spec.shape.fingerprint_bits, kTagBits) {
  Clear().IgnoreError();
}

void MutableTimes::Tally::MoveTo(const Clock& clock) {
  for (uint64_t i = 0; i < std::min(clock.oldest_live_epoch() - oldest_live_epoch, kTags); ++i)
    live -= std::exchange(live_with_tag[(oldest_live_epoch + i) % kTags], 0);
  epoch = clock.epoch();
  oldest_live_epoch = clock.oldest_live_epoch();
}

uint64_t MutableTimes::LiveCodes() const {
  Tally tally = tally_;
  tally.MoveTo(clock_);
  return tally.live;
}

void MutableTimes::MakeRules() {
  if_new_ = renewing_ = codes::EveryTagBecomes(static_cast<Tag>(clock_.epoch() % kTags));
  live_tags_ = 0;
  for (uint64_t age = 0; age <= clock_.epoch() - clock_.oldest_live_epoch(); ++age) {
    const auto tag = static_cast<Tag>((clock_.epoch() - age) % kTags);
    if_new_[tag] = tag;
    live_tags_ |= 1U << tag;
  }
}

void MutableTimes::StartEpoch() {
  tally_.MoveTo(clock_);
  tally_.live == 0 ? Clear().IgnoreError() : MakeRules();
}

absl::Status MutableTimes::Clear() {
  set_.Clear();
  zones_.Reset(clock_.oldest_live_epoch());
  tally_ = {clock_.epoch(), clock_.oldest_live_epoch()};
  MakeRules();
  next_to_sweep_ = 0;
  codes_to_sweep_ = 0;
  return absl::OkStatus();
}

absl::StatusOr<uint64_t> MutableTimes::Sweep(uint64_t zone) {
  const uint64_t base = zones_.base(zone);
  const uint64_t expired = clock_.oldest_live_epoch() - base;
  if (expired == 0) return 0;
  WORMHASH_ASSIGN_OR_RETURN(
      const uint64_t read,
      set_.DropTags(zones_.FirstCode(zone), zones_.LastCode(zone), base, std::min(expired, kTags)));
  zones_.base(zone) = clock_.oldest_live_epoch();
  return read;
}

// Examines five codes per insert, and removes the expired ones. With steady inserts, a pass over
// the set then takes two epochs, and the set stays below ten epochs' worth of keys (1.25 windows).
// If most codes have expired, as after a burst, it examines 64 codes per insert.
void MutableTimes::SweepFor(size_t inserts) {
  const uint64_t expired = codes().size - tally_.live;
  if (expired <= codes().size / 32) return;
  codes_to_sweep_ += static_cast<int64_t>(inserts) * (expired > tally_.live ? 64 : 5);
  while (codes_to_sweep_ > 0) {
    // If a sweep runs out of memory, its zone is retried on the next pass over the zones.
    const uint64_t read = Sweep(next_to_sweep_).value_or(0);
    codes_to_sweep_ -= static_cast<int64_t>(read) + 16;
    set_.MergeIfDue(read / 32 + 1);
    if (++next_to_sweep_ < zones_.size()) continue;
    next_to_sweep_ = 0;
    while (zones_.Join(codes().size, clock_.epoch())) {
    }
  }
}

void MutableTimes::SplitZones() {
  while (zones_.Split(codes().size)) next_to_sweep_ *= 2;
}

size_t MutableTimes::PutInEpoch(Codes codes, bool* are_new) {
  size_t reached = 0;
  while (reached < codes.size() && BringWithinReach(codes[reached]).ok()) ++reached;
  if (reached == 0) return 0;
  Tag earlier[codes::kMostAtOnce];
  const size_t done =
      codes::Retag(set_, codes.first(reached), are_new == nullptr ? renewing_ : if_new_, earlier);
  uint64_t added = 0;
  for (size_t i = 0; i < done; ++i) added += ~live_tags_ >> earlier[i] & 1;
  if (are_new != nullptr) {
    for (size_t i = 0; i < done; ++i) are_new[i] = (live_tags_ >> earlier[i] & 1) == 0;
  } else if (added != done) {
    for (size_t i = 0; i < done; ++i)
      tally_.live_with_tag[earlier[i] % kTags] -= live_tags_ >> earlier[i] & 1;
  }
  tally_.live_with_tag[clock_.epoch() % kTags] += are_new == nullptr ? done : added;
  tally_.live += added;
  SplitZones();
  SweepFor(done);
  return done;
}

// Handles an insert that advances the clock far enough to start or expire an epoch. If the insert
// fails, the clock must be set back, and no key may have been lost. So any sweep of expired codes
// that the insert needs is done first, at the old time.
size_t MutableTimes::PutInNextEpoch(uint64_t code, bool* is_new) {
  const uint64_t zone = zones_.ZoneOf(code);
  if (clock_.epoch() - zones_.base(zone) >= kTags - 1 && !Sweep(zone).ok()) return 0;
  const Clock earlier_clock = clock_;
  const Tally earlier_tally = tally_;
  clock_.AdvanceTo(now() + 1);
  tally_.MoveTo(clock_);
  MakeRules();
  if (PutInEpoch({&code, 1}, is_new) == 1) return 1;
  clock_ = earlier_clock;
  tally_ = earlier_tally;
  MakeRules();
  return 0;
}

// Inserts `codes`, and advances the clock by one tick for each. The codes go in as runs, and a run
// ends just before a tick that would start a new epoch or expire an old one.
size_t MutableTimes::PutCounting(Codes codes, bool* are_new) {
  size_t done = 0;
  const auto answers = [&] { return are_new == nullptr ? nullptr : are_new + done; };
  // A caller that retries a failed batch repeats the keys that went in before the failure. To avoid
  // counting them twice, the clock does not advance until the first code that the filter lacks.
  for (; last_insert_failed_ && done < codes.size(); ++done) {
    if (!IsSince(clock_.oldest_live_epoch(), codes[done],
                 codes::FindTag(set_.codes(), codes[done])))
      break;
    if (PutInEpoch(codes.subspan(done, 1), answers()) == 0) return done;
  }
  while (done < codes.size()) {
    const size_t run = std::min<uint64_t>(codes.size() - done, clock_.steady_for());
    const size_t put = run == 0 ? PutInNextEpoch(codes[done], answers())
                                : PutInEpoch(codes.subspan(done, run), answers());
    if (run != 0) clock_.AdvanceTo(now() + put);
    done += put;
    last_insert_failed_ = put < std::max<size_t>(run, 1);
    if (last_insert_failed_) break;
  }
  return done;
}

absl::Status MutableTimes::Put(Codes codes, bool* are_new) {
  if (spec_.window.counts_from_1970() && now() == 0) {
    return absl::FailedPreconditionError(
        spec_.window.unit == Window::kEventMilliseconds
            ? "the filter's window is in event time, and it has had no time yet; give each key its "
              "time, or advance the clock first"
            : "the filter's time is still the start of 1970, so a key would expire at once; "
              "advance it "
              "to the present first");
  }
  keeper_.JudgeInsert(now());
  CatchUp();
  const size_t done = spec_.window.unit == Window::kInserts ? PutCounting(codes, are_new)
                                                            : PutInEpoch(codes, are_new);
  return done == codes.size() ? absl::OkStatus() : codes::MutableSet::NoMemory();
}

absl::Status MutableTimes::InsertHash(uint64_t hash) {
  const uint64_t code = codes().CodeOf(hash);
  return Put({&code, 1}, nullptr);
}

absl::StatusOr<bool> MutableTimes::InsertHashIfNew(uint64_t hash) {
  const uint64_t code = codes().CodeOf(hash);
  bool is_new = true;
  WORMHASH_RETURN_IF_ERROR(Put({&code, 1}, &is_new));
  return is_new;
}

absl::Status MutableTimes::Insert(const HashStream& hashes, Sharing /*sharing*/) {
  if (hashes.has_arguments()) return PutAtTimes(hashes, nullptr);
  return ForEachChunk(hashes, [&](Codes some, size_t /*first*/) { return Put(some, nullptr); });
}

absl::Status MutableTimes::InsertIfNew(const HashStream& hashes, bool* are_new) {
  if (hashes.has_arguments()) return PutAtTimes(hashes, are_new);
  return ForEachChunk(hashes, [&](Codes some, size_t first) { return Put(some, are_new + first); });
}

absl::Status MutableTimes::Load(const StoredTimes& stored) {
  WORMHASH_RETURN_IF_ERROR(codes::LoadStored(stored.codes(), stored.payload(), set_));
  tally_.live = codes().size;
  SplitZones();
  return codes().ForEach([&](Codes some) {
    uint32_t tags = 0;
    for (const uint64_t code : some) {
      ++tally_.live_with_tag[code % kTags];
      tags |= 1U << code % kTags;
    }
    return (tags & ~live_tags_) == 0
               ? absl::OkStatus()
               : absl::DataLossError("the filter is damaged: it has a key from outside its window");
  });
}

MadeStore MutableTimes::Clone(Sharing /*sharing*/) const {
  auto copy = std::make_shared<MutableTimes>(spec_, spec_.ceiling, now());
  WORMHASH_RETURN_IF_ERROR(codes::CopyCodes(codes(), copy->set_));
  WORMHASH_RETURN_IF_ERROR(copy->zones_.CopyFrom(zones_));
  copy->tally_ = tally_;
  copy->next_to_sweep_ = next_to_sweep_;
  copy->TakeTimeOf(*this);
  return copy;
}

}  // namespace wormhash::internal::expiring
