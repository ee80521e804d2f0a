// The clock of an expiring filter. The filter remembers each key for a span of time called the
// window. Time is divided into epochs, each an eighth of the window, rounded up, and a key records
// only the epoch of its last insert. An epoch is live (not expired) until all of it is more than
// one window in the past, so at most nine epochs are live at once.

#ifndef WORMHASH_KINDS_EXPIRING_CLOCK_H_
#define WORMHASH_KINDS_EXPIRING_CLOCK_H_

#include <algorithm>
#include <cstdint>

namespace wormhash::internal::expiring {

inline uint64_t SaturatingAdd(uint64_t a, uint64_t b) { return a + std::min(b, UINT64_MAX - a); }

// One thread may advance a Clock while other threads call now() and oldest_live_epoch(). Queries
// need only those two functions.
class Clock {
 public:
  // `window` must be at least 1.
  Clock(uint64_t window, uint64_t now) : window_(window), epoch_length_((window - 1) / 8 + 1) {
    Set(now);
  }

  uint64_t now() const { return __atomic_load_n(&now_, __ATOMIC_RELAXED); }
  uint64_t epoch() const { return epoch_; }
  uint64_t oldest_live_epoch() const {
    return __atomic_load_n(&oldest_live_epoch_, __ATOMIC_RELAXED);
  }
  // Returns how far the clock can advance without changing epoch() or oldest_live_epoch().
  uint64_t steady_for() const { return steady_for_; }

  // Moves the clock forward to `time`. Does nothing if `time` is not later than now().
  void AdvanceTo(uint64_t time) {
    if (time <= now_) return;
    if (time - now_ > steady_for_) return Set(time);
    steady_for_ -= time - now_;
    __atomic_store_n(&now_, time, __ATOMIC_RELAXED);
  }

  // Returns the new epoch of a key when the clock is set to `time` and keys must keep their ages.
  // `epoch` is the key's old epoch, which must not have expired. The key is assumed to date from
  // the end of `epoch`, so that it never expires early.
  uint64_t RedatedEpoch(uint64_t epoch, uint64_t time) const {
    const uint64_t age = epoch >= epoch_ ? 0 : now_ - ((epoch + 1) * epoch_length_ - 1);
    return (time - std::min(time, age)) / epoch_length_;
  }

 private:
  void Set(uint64_t now) {
    const uint64_t earliest = now - std::min(now, window_);
    __atomic_store_n(&now_, now, __ATOMIC_RELAXED);
    epoch_ = now / epoch_length_;
    __atomic_store_n(&oldest_live_epoch_, earliest / epoch_length_, __ATOMIC_RELAXED);
    steady_for_ =
        std::min(epoch_length_ - 1 - std::max(now % epoch_length_, earliest % epoch_length_),
                 UINT64_MAX - now);
  }

  uint64_t window_;
  uint64_t epoch_length_;
  uint64_t now_ = 0;
  uint64_t epoch_ = 0;
  uint64_t oldest_live_epoch_ = 0;
  uint64_t steady_for_ = 0;
};

}  // namespace wormhash::internal::expiring

#endif  // WORMHASH_KINDS_EXPIRING_CLOCK_H_
