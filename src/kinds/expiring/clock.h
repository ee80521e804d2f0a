// The time of an expiring filter. It is cut into epochs of an eighth of the window, rounded up, and
// a key records only the epoch of its last insert. An epoch is live until all of it is more than a
// window ago, so at most nine are live at once.

#ifndef WORMHASH_SRC_KINDS_EXPIRING_CLOCK_H_
#define WORMHASH_SRC_KINDS_EXPIRING_CLOCK_H_

#include <algorithm>
#include <cstdint>

namespace wormhash::internal::expiring {

class Clock {
 public:
  // The window is at least 1.
  Clock(uint64_t window, uint64_t now) : window_(window), epoch_length_((window - 1) / 8 + 1) {
    Set(now);
  }

  uint64_t now() const { return now_; }
  uint64_t epoch() const { return epoch_; }
  uint64_t oldest_live_epoch() const { return oldest_live_epoch_; }
  // Returns how far the clock can go before either of those epochs changes.
  uint64_t steady_for() const { return steady_for_; }

  // Ignores a time in the past. Returns true if an epoch may have begun or expired.
  bool AdvanceTo(uint64_t time) {
    if (time <= now_) return false;
    if (time - now_ > steady_for_) {
      Set(time);
      return true;
    }
    steady_for_ -= time - now_;
    now_ = time;
    return false;
  }

 private:
  void Set(uint64_t now) {
    const uint64_t earliest = now - std::min(now, window_);
    now_ = now;
    epoch_ = now / epoch_length_;
    oldest_live_epoch_ = earliest / epoch_length_;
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

#endif  // WORMHASH_SRC_KINDS_EXPIRING_CLOCK_H_
