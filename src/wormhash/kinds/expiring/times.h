// The expiring filter is the growing filter's set of codes, each with a tag that says when it was
// last inserted. A code whose epoch has expired stays in the set until a sweep reaches it, but no
// query finds it and no file holds it. clock.h and zones.h explain epochs and sweeps, and
// timekeeper.h decides how the clock moves.

#ifndef WORMHASH_KINDS_EXPIRING_TIMES_H_
#define WORMHASH_KINDS_EXPIRING_TIMES_H_

#include <array>
#include <cstdint>
#include <mutex>
#include <optional>

#include "absl/functional/function_ref.h"
#include "wormhash/codes/code_store.h"
#include "wormhash/kinds/expiring/clock.h"
#include "wormhash/kinds/expiring/timekeeper.h"
#include "wormhash/kinds/expiring/zones.h"

namespace wormhash::internal::expiring {

// A payload ends with the time, the window's length and its unit.
inline constexpr uint64_t kTrailerWords = 3;

// TimeStore has what a view and a filter have in common.
class TimeStore : public codes::CodeStore {
 public:
  // The spec has a valid window.
  TimeStore(const Spec& spec, Payload payload, uint64_t ceiling, uint64_t now);

  // Calls visit(code, epoch) for each code of the epoch `oldest` or later, until it fails. The code
  // has the tag 0.
  absl::Status ForEachSince(uint64_t oldest,
                            absl::FunctionRef<absl::Status(uint64_t, uint64_t)> visit) const;

  bool Contains(uint64_t hash) const override;
  void Query(const HashStream& hashes, bool* answers, Sharing sharing) const override;
  double KeyCount() const override { return static_cast<double>(LiveCodes()); }
  bool Equals(const Store& other) const override;
  absl::StatusOr<bool> Includes(const Store& other) const override;
  uint64_t now() const override { return clock_.now(); }

  // These two are for views. They move the clock and touch no code, under a lock, since each thread
  // may have its own copy of a view.
  absl::Status AdvanceTo(uint64_t time, Caller caller) override;
  absl::Status FollowClock(SystemTime system, Caller caller) override;
  std::optional<ClockWarning> TakeClockWarning() override { return keeper_.TakeWarning(); }

  // Gives a new copy of `original` its time, and what it has learnt of its clocks.
  void TakeTimeOf(const TimeStore& original);

  // Returns what the rules of time need to know of this filter. The result refers to the store.
  Timekeeper::Filter AsJudged() const { return {keeper_, now(), has_keys_}; }

  Shape shape() const override;
  absl::Status WritePayload(const ByteSink& sink) const override;

 protected:
  virtual uint64_t LiveCodes() const = 0;

  // Returns whether the code, which has `tag` or is absent, was inserted in `epoch` or later.
  bool IsSince(uint64_t epoch, uint64_t code, codes::Tag tag) const {
    // Whether a code is there is a coin toss, so this has no branch.
    return static_cast<bool>(int{tag != codes::kAbsent} &
                             int{zones_.EpochOf(code | tag % kTags) >= epoch});
  }
  bool IsLive(uint64_t tagged_code) const {
    return zones_.EpochOf(tagged_code) >= clock_.oldest_live_epoch();
  }

  Clock clock_;
  Zones zones_;
  Timekeeper keeper_;

 private:
  struct HasKeys {
    bool operator()() const { return store.LiveCodes() != 0; }
    const TimeStore& store;
  };

  const HasKeys has_keys_{*this};
  std::mutex views_lock_;
};

// A StoredTimes reads a payload where it lies. Only its clock can change.
class StoredTimes final : public TimeStore {
 public:
  static absl::StatusOr<std::shared_ptr<StoredTimes>> Open(Spec spec, Payload payload);
  StoredTimes(const Spec& spec, Payload payload, const codes::Stored& stored, uint64_t now)
      : TimeStore(spec, std::move(payload), stored.ceiling, now), codes_(stored.codes) {}

  const codes::CodeSet& codes() const override { return codes_; }
  Shape shape() const override;
  absl::Status WritePayload(const ByteSink& sink) const override;
  MadeStore Clone(Sharing sharing) const override;

 private:
  uint64_t LiveCodes() const override;

  codes::CodeSet codes_;
  const uint64_t stored_time_ = now();
};

class MutableTimes final : public TimeStore {
 public:
  MutableTimes(const Spec& spec, uint64_t ceiling, uint64_t now);

  // Fills an empty store that has the stored time. It refuses anything that WritePayload() would
  // not write.
  absl::Status Load(const StoredTimes& stored);
  absl::Status MakeRoom(uint64_t keys) { return set_.StartAt(keys); }

  const codes::CodeSet& codes() const override { return set_.codes(); }
  MadeStore Clone(Sharing sharing) const override;
  absl::Status AdvanceTo(uint64_t time, Caller caller) override;
  absl::Status FollowClock(SystemTime system, Caller caller) override;
  absl::Status ResetClock(uint64_t time) override;

  absl::Status InsertHash(uint64_t hash) override;
  absl::StatusOr<bool> InsertHashIfNew(uint64_t hash) override;
  absl::Status Insert(const HashStream& hashes, Sharing sharing) override;
  absl::Status InsertIfNew(const HashStream& hashes, bool* are_new) override;
  absl::Status Clear() override;
  absl::Status Unite(const Store& other, const UnionTimes& times) override;

 private:
  // A Tally counts the live codes as they stood in one epoch. A view can move the clock beyond that
  // epoch, so every change starts with CatchUp().
  struct Tally {
    // Takes away the codes that have expired on the way to the clock's time.
    void MoveTo(const Clock& clock);

    uint64_t epoch = 0;
    uint64_t oldest_live_epoch = 0;
    uint64_t live = 0;
    std::array<uint64_t, kTags> live_with_tag{};
  };

  uint64_t LiveCodes() const override;

  // Brings the tally and the rules to the clock's time, and frees the memory if no code is live.
  void CatchUp() {
    if (tally_.epoch != clock_.epoch() || tally_.oldest_live_epoch != clock_.oldest_live_epoch())
      StartEpoch();
  }
  void StartEpoch();
  void Advance(uint64_t time) {
    clock_.AdvanceTo(time);
    CatchUp();
  }
  // Sets the clock to `time`. Each live key keeps its age, or else counts as inserted at that time.
  // A failure changes no answer.
  absl::Status Redate(uint64_t time, bool keeps_ages);

  // Inserts the codes. It renews an existing code only if `are_new` is null.
  absl::Status Put(codes::Codes codes, bool* are_new);
  // These work as Put(), and return the number of codes that they did, which is less than all only
  // if memory ran out. The first leaves the clock as it is. The others are for a window of inserts.
  size_t PutInEpoch(codes::Codes codes, bool* are_new);
  size_t PutCounting(codes::Codes codes, bool* are_new);
  size_t PutInNextEpoch(uint64_t code, bool* is_new);

  void MakeRules();
  // Makes sure that a tag in the code's zone can stand for the present epoch.
  absl::Status BringWithinReach(uint64_t code) {
    const uint64_t zone = zones_.ZoneOf(code);
    return clock_.epoch() - zones_.base(zone) < kTags ? absl::OkStatus() : Sweep(zone).status();
  }
  // Returns the number of codes that it read.
  absl::StatusOr<uint64_t> Sweep(uint64_t zone);
  // Removes expired codes, in proportion to `inserts`.
  void SweepFor(size_t inserts);
  void SplitZones();

  codes::MutableSet set_;
  Tally tally_;
  // These rules hold in a zone that is within reach. The first leaves the live codes as they are.
  codes::TagRule if_new_{};
  codes::TagRule renewing_{};
  uint32_t live_tags_ = 0;  // This has a bit for the tag of each live epoch.
  uint64_t next_to_sweep_ = 0;
  int64_t codes_to_sweep_ = 0;
  bool last_insert_failed_ = false;  // This is kept only for a window of inserts.
};

}  // namespace wormhash::internal::expiring

#endif  // WORMHASH_KINDS_EXPIRING_TIMES_H_
