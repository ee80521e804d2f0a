#include "wormhash/clock.h"
#include "wormhash/system/system.h"
#include "wormhash/window.h"

namespace wormhash {
namespace {

uint64_t UnixMilliseconds() { return Window::TimeAt(internal::os::Date()); }

}  // namespace

SystemTime SystemTime::Now() {
  // A caller may ask for every key, so within one millisecond only the date is read again.
  thread_local SystemTime last;
  uint64_t date = UnixMilliseconds();
  if (date == last.unix_milliseconds) return last;
  // A thread that is paused between the two clocks would seem to have seen a step. So the date is
  // read on both sides of the steady clock, until the two readings agree.
  for (int tries = 0; tries < 8; ++tries) {
    last = {date, internal::os::SteadyMilliseconds()};
    date = UnixMilliseconds();
    if (date - last.unix_milliseconds <= 1) break;
  }
  return last;
}

}  // namespace wormhash
