// A filter's "promise" is the false-positive rate that it was sized for. This header detects when a
// filter exceeds that rate, because it has too many keys or they are crowded into one part of it.
// Such a filter still finds all its keys, so the problem would otherwise go unnoticed.
//
//   wormhash::PromiseWatch watch(bloom, /*fp_rate=*/0.01);
//   bloom.InsertBatch(keys);
//   if (watch.Count(keys.size())) {
//     if (auto overfill = watch.Check()) std::cerr << "the filter " << overfill->ToString();
//   }

#ifndef WORMHASH_PROMISE_H_
#define WORMHASH_PROMISE_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "wormhash/any_filter_view.h"
#include "wormhash/internal/export.h"

namespace wormhash {

// Describes a filter that has exceeded its capacity or its promised false-positive rate. Later
// releases may add members at the end.
struct Overfill {
  // Returns a message to print after the filter's name, such as "has passed its ceiling of 1000
  // keys: ...".
  WORMHASH_EXPORT std::string ToString() const;

  uint64_t limit = 0;       // The most keys that the filter can hold at the promised rate.
  bool is_ceiling = false;  // True if `limit` is a growing filter's ceiling, not a capacity.
  double promised_fp_rate = 0;
  double current_fp_rate = 0;
  // True if the number of keys is within `limit`, but they are crowded into one part of the filter.
  // ToString() then explains how to fix that.
  bool is_crowded = false;
};

// Watches one filter for overfilling while the caller inserts keys. It never reports a cuckoo or
// ribbon filter, because those kinds refuse keys instead of overfilling.
class PromiseWatch {
 public:
  // Starts to watch `filter`. Construct the watch before the inserts begin. It shares the filter's
  // memory, so it sees later inserts.
  //
  // `fp_rate` is the false-positive rate that the filter was sized for, which a saved filter does
  // not record. If `fp_rate` is nullopt, the watch reads the whole filter and guesses the rate from
  // the filter's shape and number of keys. `room` is how many more keys the caller knows will fit.
  WORMHASH_EXPORT PromiseWatch(AnyFilterView filter, std::optional<double> fp_rate,
                               uint64_t room = 0);

  // Records that `keys` more keys were inserted. Returns true if it is time to call Check().
  bool Count(uint64_t keys) {
    unchecked_ += keys;
    return unchecked_ > due_;
  }

  // Returns an Overfill if the filter is clearly overfilled, and nullopt otherwise. The call may
  // read the whole filter. It reads only a sample if both the sample and the number of inserts show
  // that there is still room. After Check() has returned an Overfill, Count() always returns false.
  // If memory runs out, Check() returns nullopt and Count() keeps returning true.
  WORMHASH_EXPORT std::optional<Overfill> Check();

 private:
  // Sets `due_`, the number of inserts after which Check() should next sample the filter.
  void PlanSample(bool looks_crowded);

  AnyFilterView filter_;
  std::optional<double> fp_rate_;
  double keys_at_start_;
  std::optional<Overfill> promise_;  // The limit and promised rate, once Check() computes them.
  uint64_t room_;
  uint64_t due_ = 0;  // Count() returns true once unchecked_ exceeds this. At most room_.
  uint64_t unchecked_ = 0;
  uint64_t checked_ = 0;
  double keys_at_last_check_ = -1;
};

// Checks a `filter` that a FilterBuilder sized for `fp_rate`. Returns an error, to be shown as a
// warning, if the filter exceeds that rate because its keys are crowded into one part of it. For
// most filters, the call reads only a sample.
WORMHASH_EXPORT absl::Status CheckNotCrowded(const AnyFilterView& filter, double fp_rate);

// Returns an error if ShrinkToFit() saved little memory but made the false-positive rate of
// `shrunk` much worse. The error is meant to be shown as a warning. `earlier_bits` and
// `earlier_fp_rate` are the filter's bit_count() and CurrentFpRate() from before it was shrunk.
WORMHASH_EXPORT absl::Status CheckShrinkPaidOff(uint64_t earlier_bits, double earlier_fp_rate,
                                                const AnyFilterView& shrunk);

}  // namespace wormhash

#endif  // WORMHASH_PROMISE_H_
