// Tells when a filter's keys are too many, or too crowded, for its false-positive rate. Such a
// filter still finds all its keys, so nothing else would show it.
//
//   wormhash::PromiseWatch watch(filter, /*fp_rate=*/0.01);
//   filter.InsertBatch(keys);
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

namespace wormhash {

// An Overfill says how far a filter is past its promise. Later releases may add members at the end.
struct Overfill {
  // Returns a sentence without its subject, such as "has passed its ceiling of 1000 keys: ...".
  std::string ToString() const;

  uint64_t limit = 0;       // The keys that the filter holds at the promised rate.
  bool is_ceiling = false;  // Whether the limit is a growing filter's ceiling, or else a capacity.
  double promised_fp_rate = 0;
  double current_fp_rate = 0;
  // Whether the keys are few enough, but crowd one part of the filter. ToString() then has the
  // cure.
  bool is_crowded = false;
};

// Watches one filter while keys go in. A kind that refuses keys is never past its promise.
class PromiseWatch {
 public:
  // Takes the filter as it is before the inserts, and shares its memory as a view does.
  //
  // A file does not record its rate, so that equal filters are equal bytes. Without `fp_rate`, the
  // watch infers a power of ten from the filter's shape and its keys, which reads the whole filter.
  // `room` is a number of keys that the caller knows to fit.
  PromiseWatch(AnyFilterView filter, std::optional<double> fp_rate, uint64_t room = 0);

  // Counts inserts, and returns true if so many have come that Check() is worth its time.
  bool Count(uint64_t keys) {
    unchecked_ += keys;
    return unchecked_ > due_;
  }

  // Returns the overfill if the filter is clearly past its promise. It reads the whole filter, or
  // only a sample if the counted inserts and that sample both show that there is room. Once it has
  // found an overfill, Count() no longer returns true. If there is no memory for the check, it
  // returns nothing and Count() still says that a check is due.
  std::optional<Overfill> Check();

 private:
  // Sets the number of inserts after which the next sample is taken.
  void PlanSample(bool looks_crowded);

  AnyFilterView filter_;
  std::optional<double> fp_rate_;
  double keys_at_start_;
  std::optional<Overfill> promise_;  // The first Check() works it out.
  uint64_t room_;
  uint64_t due_ = 0;  // This is room_, or less if a sample comes first.
  uint64_t unchecked_ = 0;
  uint64_t checked_ = 0;
  double keys_at_last_check_ = -1;
};

// Returns an error, for a client to show as a warning, if the keys of a filter that a builder has
// sized for `fp_rate` are too crowded for that rate. It reads only a sample of most filters.
absl::Status CheckNotCrowded(const AnyFilterView& filter, double fp_rate);

// Returns an error, for a client to show as a warning, if a shrink saved little memory and made the
// rate much worse. The numbers are the filter's bit_count() and CurrentFpRate() before the shrink.
absl::Status CheckShrinkPaidOff(uint64_t earlier_bits, double earlier_fp_rate,
                                const AnyFilterView& shrunk);

}  // namespace wormhash

#endif  // WORMHASH_PROMISE_H_
