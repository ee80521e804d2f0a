// The expiring filter is the growing filter's set of codes, each with a tag that says when it was
// last inserted. A code whose epoch has expired stays in the set until a sweep reaches it, but no
// query finds it and no file holds it. clock.h and regions.h explain epochs and sweeps.

#ifndef WORMHASH_SRC_KINDS_EXPIRING_TIMES_H_
#define WORMHASH_SRC_KINDS_EXPIRING_TIMES_H_

#include <array>
#include <cstdint>

#include "absl/functional/function_ref.h"
#include "src/kinds/expiring/clock.h"
#include "src/kinds/expiring/regions.h"
#include "src/kinds/growing/code_store.h"

namespace wormhash::internal::expiring {

// A payload ends with the time, the window's length and its unit.
inline constexpr uint64_t kTrailerWords = 3;

// TimeStore has what a view and a filter have in common.
class TimeStore : public growing::CodeStore {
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

  Shape shape() const override;
  absl::Status WritePayload(const ByteSink& sink) const override;

 protected:
  virtual uint64_t LiveCodes() const = 0;

  // Returns whether the code, which has `tag` or is absent, was inserted in `epoch` or later.
  bool IsSince(uint64_t epoch, uint64_t code, growing::Tag tag) const {
    // Whether a code is there is a coin toss, so this has no branch.
    return static_cast<bool>(int{tag != growing::kAbsent} &
                             int{regions_.EpochOf(code | tag % kTags) >= epoch});
  }
  bool IsLive(uint64_t tagged_code) const {
    return regions_.EpochOf(tagged_code) >= clock_.oldest_live_epoch();
  }

  Clock clock_;
  Regions regions_;
};

// A StoredTimes reads a payload where it lies. Only its clock can change.
class StoredTimes final : public TimeStore {
 public:
  static absl::StatusOr<std::shared_ptr<StoredTimes>> Open(Spec spec, Payload payload);
  StoredTimes(const Spec& spec, Payload payload, const growing::Stored& stored, uint64_t now)
      : TimeStore(spec, std::move(payload), stored.ceiling, now), codes_(stored.codes) {}

  const growing::CodeSet& codes() const override { return codes_; }
  Shape shape() const override;
  absl::Status WritePayload(const ByteSink& sink) const override;
  MadeStore Clone(Sharing sharing) const override;
  absl::Status AdvanceTo(uint64_t time) override;

 private:
  uint64_t LiveCodes() const override;

  growing::CodeSet codes_;
  const uint64_t stored_time_ = now();
};

class LiveTimes final : public TimeStore {
 public:
  LiveTimes(const Spec& spec, uint64_t ceiling, uint64_t now);

  // Fills an empty store that has the stored time. It refuses anything that WritePayload() would
  // not write.
  absl::Status Load(const StoredTimes& stored);
  absl::Status MakeRoom(uint64_t keys) { return set_.StartAt(keys); }

  const growing::CodeSet& codes() const override { return set_.codes(); }
  MadeStore Clone(Sharing sharing) const override;
  absl::Status AdvanceTo(uint64_t time) override;

  absl::Status InsertHash(uint64_t hash) override;
  absl::StatusOr<bool> InsertHashIfNew(uint64_t hash) override;
  absl::Status Insert(const HashStream& hashes, Sharing sharing) override;
  absl::Status InsertIfNew(const HashStream& hashes, bool* are_new) override;
  absl::Status Clear() override;
  absl::Status Unite(const Store& other) override;

 private:
  uint64_t LiveCodes() const override { return live_; }

  // These renew the codes that they find, unless they are given a place to say which are new. The
  // second needs the clock's epochs to stay as they are.
  absl::Status Put(growing::Codes codes, bool* are_new);
  absl::Status PutInEpoch(growing::Codes codes, bool* are_new);

  void MakeRules();
  // Makes sure that a tag in the code's region can stand for the present epoch.
  absl::Status BringWithinReach(uint64_t code) {
    const uint64_t region = regions_.RegionOf(code);
    return clock_.epoch() - regions_.base(region) < kTags ? absl::OkStatus()
                                                          : Sweep(region).status();
  }
  // Returns the number of codes that it read.
  absl::StatusOr<uint64_t> Sweep(uint64_t region);
  // Does the share of the sweeping that falls on so many inserts.
  void SweepFor(size_t inserts);
  void SplitRegions();

  growing::LiveSet set_;
  uint64_t live_ = 0;
  std::array<uint64_t, kTags> live_with_tag_{};
  // These rules hold in a region that is within reach. The first leaves the live codes as they are.
  growing::TagRule if_new_{};
  growing::TagRule renewing_{};
  uint32_t live_tags_ = 0;  // This has a bit for the tag of each live epoch.
  uint64_t next_to_sweep_ = 0;
  int64_t codes_to_sweep_ = 0;
};

}  // namespace wormhash::internal::expiring

#endif  // WORMHASH_SRC_KINDS_EXPIRING_TIMES_H_
