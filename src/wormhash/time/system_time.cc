#include <chrono>
#include <ctime>

#include "wormhash/clock.h"
#include "wormhash/window.h"

namespace wormhash {
namespace {

// Linux's CLOCK_MONOTONIC stops during a suspend. That of macOS does not.
uint64_t SteadyMilliseconds() {
#if defined(CLOCK_BOOTTIME)
  constexpr clockid_t kSteadyClock = CLOCK_BOOTTIME;
#else
  constexpr clockid_t kSteadyClock = CLOCK_MONOTONIC;
#endif
  timespec time{};
  clock_gettime(kSteadyClock, &time);
  return 1000 * static_cast<uint64_t>(time.tv_sec) + static_cast<uint64_t>(time.tv_nsec) / 1000000;
}

uint64_t UnixMilliseconds() { return Window::TimeAt(std::chrono::system_clock::now()); }

}  // namespace

SystemTime SystemTime::Now() {
  // A caller may ask for every key, so within one millisecond only the date is read again.
  thread_local SystemTime last;
  uint64_t date = UnixMilliseconds();
  if (date == last.unix_milliseconds) return last;
  // A thread that is paused between the two clocks would seem to have seen a step. So the date is
  // read on both sides of the steady clock, until the two readings agree.
  for (int tries = 0; tries < 8; ++tries) {
    last = {date, SteadyMilliseconds()};
    date = UnixMilliseconds();
    if (date - last.unix_milliseconds <= 1) break;
  }
  return last;
}

}  // namespace wormhash
