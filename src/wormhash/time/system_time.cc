#include "wormhash/clock.h"
#include "wormhash/system/system.h"
#include "wormhash/window.h"

namespace wormhash {
namespace {

uint64_t UnixMilliseconds() { return Window::TimeAt(internal::os::Date()); }

}  // namespace

SystemTime SystemTime::Now() {
  // Callers may call this once for each key. To keep it cheap, the previous result is reused until
  // the wall clock reaches the next millisecond.
#if defined(__MINGW32__)
  // MinGW allocates a thread's variables on first use, and aborts if there is no memory. So
  // under MinGW no result is reused.
  SystemTime last{};
#else
  thread_local SystemTime last;
#endif
  uint64_t date = UnixMilliseconds();
  if (date == last.unix_milliseconds) return last;
  // If the thread is descheduled between reading the two clocks, the wall clock would appear to
  // have jumped. The loop therefore reads the wall clock before and after the monotonic clock, and
  // retries if the two readings differ by more than a millisecond.
  for (int tries = 0; tries < 8; ++tries) {
    last = {date, internal::os::SteadyMilliseconds()};
    date = UnixMilliseconds();
    if (date - last.unix_milliseconds <= 1) break;
  }
  return last;
}

}  // namespace wormhash
