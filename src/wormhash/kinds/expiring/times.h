// The expiring filter is a set of codes (key fingerprints, see codes/code_set.h), each with a tag
// that records the epoch of its last insert. An expired code stays in the set until a sweep removes
// it, but queries do not find it and it is not saved. clock.h explains epochs, zones.h explains
// sweeps, and timekeeper.h decides how the clock moves.

#ifndef WORMHASH_KINDS_EXPIRING_TIMES_H_
#define WORMHASH_KINDS_EXPIRING_TIMES_H_

#include <array>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>

#include "absl/functional/function_ref.h"
#include "wormhash/codes/code_store.h"
#include "wormhash/kinds/expiring/clock.h"
#include "wormhash/kinds/expiring/timekeeper.h"
#include "wormhash/kinds/expiring/zones.h"
#include "wormhash/system/mutex.h"

namespace wormhash::internal::expiring {

// A serialized filter ends with three words: its time, its window's length and its window's unit.
inline constexpr uint64_t kTrailerWords = 3;

// The operations of an expiring filter that StoredTimes and MutableTimes share.
class TimeStore : public codes::CodeStore {
 public:
  // `spec.window` must be valid.
  TimeStore(const Spec& spec, Payload payload, uint64_t ceiling, uint64_t now);

  // Calls visit(code, epoch) for each code whose epoch is `oldest` or later, with the code's tag
  // bits set to 0. Stops at the first error.
  absl::Status ForEachSince(uint64_t oldest,
                            absl::FunctionRef<absl::Status(uint64_t, uint64_t)> visit) const;

  bool Contains(uint64_t hash) const override;
  void Query(const HashStream& hashes, bool* answers, Sharing sharing) const override;
  double KeyCount() const override { return static_cast<double>(LiveCodes()); }
  bool Equals(const Store& other) const override;
  absl::StatusOr<bool> Includes(const Store& other) const override;
  uint64_t now() const override { return clock_.now(); }

  // AdvanceTo() and FollowClock() here serve read-only views, so they move the clock but change no
  // key. They lock a mutex, because copies of a view in several threads share one store.
  absl::Status AdvanceTo(uint64_t time, Caller caller) override;
  absl::Status FollowClock(SystemTime system, Caller caller) override;
  std::optional<ClockWarning> TakeClockWarning() override { return keeper_.TakeWarning(); }

  // Copies the time and the Timekeeper's state from `original`, of which this store is a new clone.
  void TakeTimeOf(const TimeStore& original);

  // Returns the facts about this filter that a Timekeeper needs. The result refers to this store.
  Timekeeper::Filter AsJudged() const { return {keeper_, now(), has_keys_}; }

  Shape shape() const override;
  absl::Status WritePayload(const ByteSink& sink) const override;

 protected:
  virtual uint64_t LiveCodes() const = 0;

  // Returns whether `code`, whose tag is `tag` (or kAbsent), was last inserted in `epoch` or later.
  bool IsSince(uint64_t epoch, uint64_t code, codes::Tag tag) const {
    // Use `&` rather than `&&`, because a branch here would often be mispredicted.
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
  // Returns use(subset), where `subset` selects the unexpired codes, or is null if none has
  // expired.
  template <typename Use>
  auto WithLiveSubset(Use use) const;

  struct HasKeys {
    bool operator()() const { return store.LiveCodes() != 0; }
    const TimeStore& store;
  };

  const HasKeys has_keys_{*this};
  os::Mutex views_lock_;
};

// An expiring filter that reads its serialized bytes in place. Only its clock can change.
class StoredTimes final : public TimeStore {
 public:
  static absl::StatusOr<std::shared_ptr<StoredTimes>> Open(Spec spec, Payload payload);
  StoredTimes(const Spec& spec, Payload payload, const codes::Stored& stored, uint64_t now)
      : TimeStore(spec, std::move(payload), stored.ceiling, now), codes_(stored.codes) {}

  const codes::CodeSet& codes() const override { return codes_; }
  Shape shape() const override;
  absl::Status WritePayload(const ByteSink& sink) const override;
  MadeStore Clone(Sharing sharing) const override;
  bool IsEmpty() const override;

 private:
  uint64_t LiveCodes() const override;

  codes::CodeSet codes_;
  // The epoch after that of the code that IsEmpty() last found, or 0.
  mutable std::atomic<uint64_t> end_of_found_epoch_{0};
  const uint64_t stored_time_ = now();
};

class MutableTimes final : public TimeStore {
 public:
  MutableTimes(const Spec& spec, uint64_t ceiling, uint64_t now);

  // Copies `stored` into this store, which must be empty and have the same time. Fails on any data
  // that WritePayload() could not have written.
  absl::Status Load(const StoredTimes& stored);
  absl::Status MakeRoom(uint64_t keys) { return set_.StartAt(keys); }

  const codes::CodeSet& codes() const override { return set_.codes(); }
  MadeStore Clone(Sharing sharing) const override;
  absl::Status AdvanceTo(uint64_t time, Caller caller) override;
  absl::Status FollowClock(SystemTime system, Caller caller) override;
  absl::Status ResetClock(uint64_t time) override;

  absl::Status CheckArguments(const KeyArray& keys) const override;
  absl::Status InsertHash(uint64_t hash) override;
  absl::StatusOr<bool> InsertHashIfNew(uint64_t hash) override;
  absl::Status Insert(const HashStream& hashes, Sharing sharing) override;
  absl::Status InsertIfNew(const HashStream& hashes, bool* are_new) override;
  absl::Status Clear() override;
  absl::Status Unite(const Store& other, const UnionTimes& times) override;

 private:
  // The number of live (unexpired) codes as of `epoch`. A read-only view can advance the clock
  // without updating the Tally, so every change to the filter first calls CatchUp().
  struct Tally {
    // Brings the tally up to the time of `clock`, subtracting the codes that have expired since.
    void MoveTo(const Clock& clock);

    uint64_t epoch = 0;
    uint64_t oldest_live_epoch = 0;
    uint64_t live = 0;
    std::array<uint64_t, kTags> live_with_tag{};
  };

  uint64_t LiveCodes() const override;

  // Brings `tally_`, `if_new_` and `renewing_` up to date. Clears the set if all codes expired.
  void CatchUp() {
    if (tally_.epoch != clock_.epoch() || tally_.oldest_live_epoch != clock_.oldest_live_epoch())
      StartEpoch();
  }
  void StartEpoch();
  void Advance(uint64_t time) {
    clock_.AdvanceTo(time);
    CatchUp();
  }
  // Sets the clock to `time`. Each live key keeps its age if `keeps_ages` is true, and otherwise
  // counts as inserted at `time`. After a failure, queries give the same answers as before.
  absl::Status Redate(uint64_t time, bool keeps_ages);

  // Inserts `codes`. If `are_new` is null, codes that are already live get the current time too.
  absl::Status Put(codes::Codes codes, bool* are_new);
  // Like Put(), but first advances the clock to the time that comes with each of `hashes`.
  absl::Status PutAtTimes(const HashStream& hashes, bool* are_new);
  // Helpers of Put(). Each returns the number of codes processed, which falls short only if memory
  // ran out. PutInEpoch() does not move the clock. The other two are for a window that is measured
  // in inserts, and advance the clock by one for each insert.
  size_t PutInEpoch(codes::Codes codes, bool* are_new);
  size_t PutCounting(codes::Codes codes, bool* are_new);
  size_t PutInNextEpoch(uint64_t code, bool* is_new);

  void MakeRules();
  // Prepares the zone of `code` for an insert. A tag can only express the 16 epochs that start at
  // the zone's base, so if the current epoch is later, the zone is swept to raise its base.
  absl::Status BringWithinReach(uint64_t code) {
    const uint64_t zone = zones_.ZoneOf(code);
    return clock_.epoch() - zones_.base(zone) < kTags ? absl::OkStatus() : Sweep(zone).status();
  }
  // Removes the expired codes of `zone`, and returns the number of codes examined.
  absl::StatusOr<uint64_t> Sweep(uint64_t zone);
  // Removes expired codes, doing an amount of work proportional to `inserts`.
  void SweepFor(size_t inserts);
  void SplitZones();

  codes::MutableSet set_;
  Tally tally_;
  // Both tables map a code's old tag to its tag after an insert. `renewing_` always gives the
  // current epoch's tag, but `if_new_` keeps a live code's tag. Call BringWithinReach() first.
  codes::TagRule if_new_{};
  codes::TagRule renewing_{};
  uint32_t live_tags_ = 0;  // Bit t is set if tag t belongs to an unexpired epoch.
  uint64_t next_to_sweep_ = 0;
  int64_t codes_to_sweep_ = 0;
  bool last_insert_failed_ = false;  // Used only if the window is measured in inserts.
};

}  // namespace wormhash::internal::expiring

#endif  // WORMHASH_KINDS_EXPIRING_TIMES_H_
