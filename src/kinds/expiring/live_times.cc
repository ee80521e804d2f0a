// Changing an expiring filter: inserts, unions, and the sweeps that forget.

#include <algorithm>
#include <utility>

#include "base/status.h"
#include "src/kinds/expiring/times.h"

namespace wormhash::internal::expiring {

using growing::Codes;
using growing::kAbsent;
using growing::Tag;

LiveTimes::LiveTimes(const Spec& spec, uint64_t ceiling, uint64_t now)
    : TimeStore(spec, {}, ceiling, now), set_(spec.shape.fingerprint_bits, kTagBits) {
  MakeRules();
}

void LiveTimes::MakeRules() {
  if_new_ = renewing_ = growing::EveryTagBecomes(static_cast<Tag>(clock_.epoch() % kTags));
  live_tags_ = 0;
  for (uint64_t age = 0; age <= clock_.epoch() - clock_.oldest_live_epoch(); ++age) {
    const auto tag = static_cast<Tag>((clock_.epoch() - age) % kTags);
    if_new_[tag] = tag;
    live_tags_ |= 1U << tag;
  }
}

absl::Status LiveTimes::AdvanceTo(uint64_t time) {
  const uint64_t oldest = clock_.oldest_live_epoch();
  if (!clock_.AdvanceTo(time)) return absl::OkStatus();
  for (uint64_t i = 0; i < std::min(clock_.oldest_live_epoch() - oldest, kTags); ++i)
    live_ -= std::exchange(live_with_tag_[(oldest + i) % kTags], 0);
  MakeRules();
  return live_ == 0 ? Clear() : absl::OkStatus();
}

absl::Status LiveTimes::Clear() {
  set_.Clear();
  regions_.Reset(clock_.oldest_live_epoch());
  live_with_tag_ = {};
  live_ = next_to_sweep_ = 0;
  codes_to_sweep_ = 0;
  return absl::OkStatus();
}

absl::StatusOr<uint64_t> LiveTimes::Sweep(uint64_t region) {
  const uint64_t base = regions_.base(region);
  const uint64_t expired = clock_.oldest_live_epoch() - base;
  if (expired == 0) return 0;
  WORMHASH_ASSIGN_OR_RETURN(const uint64_t read,
                            set_.DropTags(regions_.FirstCode(region), regions_.LastCode(region),
                                          base, std::min(expired, kTags)));
  regions_.base(region) = clock_.oldest_live_epoch();
  return read;
}

// On a steady stream, nine epochs are live. At five codes for each insert, the sweep then goes
// round in two epochs, and the set stays below ten epochs' keys, which is 1.25 windows. It hurries
// when most codes have expired, as after a burst.
void LiveTimes::SweepFor(size_t inserts) {
  const uint64_t expired = codes().size - live_;
  if (expired <= codes().size / 32) return;
  codes_to_sweep_ += static_cast<int64_t>(inserts) * (expired > live_ ? 64 : 5);
  while (codes_to_sweep_ > 0) {
    // A sweep that finds no memory is made up for in the next round.
    const uint64_t read = Sweep(next_to_sweep_).value_or(0);
    codes_to_sweep_ -= static_cast<int64_t>(read) + 16;
    set_.MergeIfDue(read / 32 + 1);
    if (++next_to_sweep_ < regions_.size()) continue;
    next_to_sweep_ = 0;
    while (regions_.Join(codes().size, clock_.epoch())) {
    }
  }
}

void LiveTimes::SplitRegions() {
  while (regions_.Split(codes().size)) next_to_sweep_ *= 2;
}

absl::Status LiveTimes::PutInEpoch(Codes codes, bool* are_new) {
  for (const uint64_t code : codes) WORMHASH_RETURN_IF_ERROR(BringWithinReach(code));
  Tag earlier[growing::kMostAtOnce];
  const size_t done =
      growing::Retag(set_, codes, are_new == nullptr ? renewing_ : if_new_, earlier);
  uint64_t added = 0;
  for (size_t i = 0; i < done; ++i) added += ~live_tags_ >> earlier[i] & 1;
  if (are_new != nullptr) {
    for (size_t i = 0; i < done; ++i) are_new[i] = (live_tags_ >> earlier[i] & 1) == 0;
  } else if (added != done) {
    for (size_t i = 0; i < done; ++i)
      live_with_tag_[earlier[i] % kTags] -= live_tags_ >> earlier[i] & 1;
  }
  live_with_tag_[clock_.epoch() % kTags] += are_new == nullptr ? done : added;
  live_ += added;
  SplitRegions();
  SweepFor(done);
  return done == codes.size() ? absl::OkStatus() : growing::LiveSet::NoMemory();
}

absl::Status LiveTimes::Put(Codes codes, bool* are_new) {
  if (spec_.window.unit == Window::kUnixMilliseconds && now() == 0) {
    return absl::FailedPreconditionError(
        "the filter's time is still the start of 1970, so a key would expire at once; advance it "
        "to "
        "the present first");
  }
  if (spec_.window.unit != Window::kInserts) return PutInEpoch(codes, are_new);
  // Each insert is one tick later than the last, so the codes go in runs that share their epochs.
  for (size_t first = 0; first < codes.size();) {
    AdvanceTo(now() + 1).IgnoreError();
    const size_t more = std::min<uint64_t>(codes.size() - first - 1, clock_.steady_for());
    AdvanceTo(now() + more).IgnoreError();
    WORMHASH_RETURN_IF_ERROR(
        PutInEpoch(codes.subspan(first, more + 1), are_new == nullptr ? nullptr : are_new + first));
    first += more + 1;
  }
  return absl::OkStatus();
}

absl::Status LiveTimes::InsertHash(uint64_t hash) {
  const uint64_t code = codes().CodeOf(hash);
  return Put({&code, 1}, nullptr);
}

absl::StatusOr<bool> LiveTimes::InsertHashIfNew(uint64_t hash) {
  const uint64_t code = codes().CodeOf(hash);
  bool is_new = true;
  WORMHASH_RETURN_IF_ERROR(Put({&code, 1}, &is_new));
  return is_new;
}

absl::Status LiveTimes::Insert(const HashStream& hashes, Sharing /*sharing*/) {
  return ForEachWindow(hashes, [&](Codes some, size_t /*first*/) { return Put(some, nullptr); });
}

absl::Status LiveTimes::InsertIfNew(const HashStream& hashes, bool* are_new) {
  return ForEachWindow(hashes,
                       [&](Codes some, size_t first) { return Put(some, are_new + first); });
}

absl::Status LiveTimes::Unite(const Store& other) {
  if (&other == this) return absl::OkStatus();
  const auto& from = static_cast<const TimeStore&>(other);
  AdvanceTo(from.now()).IgnoreError();
  WORMHASH_RETURN_IF_ERROR(set_.Reserve(from.codes().size));
  size_t taken = 0;
  absl::Status status =
      from.ForEachSince(clock_.oldest_live_epoch(), [&](uint64_t code, uint64_t epoch) {
        WORMHASH_RETURN_IF_ERROR(BringWithinReach(code));
        const Tag tag = growing::FindTag(codes(), code);
        if (IsSince(epoch, code, tag)) return absl::OkStatus();
        WORMHASH_RETURN_IF_ERROR(growing::SetTag(set_, code, static_cast<Tag>(epoch % kTags)));
        (live_tags_ >> tag & 1) != 0 ? --live_with_tag_[tag] : ++live_;
        ++live_with_tag_[epoch % kTags];
        ++taken;
        return absl::OkStatus();
      });
  SplitRegions();
  SweepFor(taken);
  return status;
}

absl::Status LiveTimes::Load(const StoredTimes& stored) {
  WORMHASH_RETURN_IF_ERROR(growing::LoadStored(stored.codes(), stored.payload(), set_));
  live_ = codes().size;
  SplitRegions();
  return codes().ForEach([&](Codes some) {
    uint32_t tags = 0;
    for (const uint64_t code : some) {
      ++live_with_tag_[code % kTags];
      tags |= 1U << code % kTags;
    }
    return (tags & ~live_tags_) == 0
               ? absl::OkStatus()
               : absl::DataLossError("the filter is damaged: it has a key from outside its window");
  });
}

MadeStore LiveTimes::Clone(Sharing /*sharing*/) const {
  auto copy = std::make_shared<LiveTimes>(spec_, spec_.ceiling, now());
  WORMHASH_RETURN_IF_ERROR(growing::CopyCodes(codes(), copy->set_));
  WORMHASH_RETURN_IF_ERROR(copy->regions_.CopyFrom(regions_));
  copy->live_ = live_;
  copy->live_with_tag_ = live_with_tag_;
  copy->next_to_sweep_ = next_to_sweep_;
  return copy;
}

}  // namespace wormhash::internal::expiring
