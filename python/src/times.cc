#include "wormhash/python/src/times.h"

#include "absl/strings/str_cat.h"
#include "wormhash/python/src/sources.h"
#include "wormhash/time_parser.h"

namespace wormhash::python {
namespace {

void RefuseSystemClock(Window window) {
  if (window.unit != Window::kUnixMilliseconds) return;
  throw nb::value_error(
      "this filter follows the system's clock; for a clock of your own, make it with "
      "clock=\"events\", or give the window as a number");
}

// Python shows the clock in milliseconds, as `now`, but reads a number in the unit that its size
// suggests. If the clock is near 1970, `now` would be read as seconds, which would expire every
// key. Returns whether `value`, which was read as the time `reading`, may be such a number.
bool MayBeReadingOfClock(const KeyColumn& value, uint64_t reading, uint64_t now) {
  constexpr uint64_t kClose = 1'000'000'000;  // Nearly 12 days.
  TimeParser as_it_is(Window{1, Window::kTicks});
  const absl::StatusOr<absl::Span<const uint64_t>> number = as_it_is.Parse(value);
  return number.ok() && now != 0 && number->at(0) != reading && number->at(0) >= now &&
         number->at(0) - now < kClose;
}

}  // namespace

uint64_t TimeOf(nb::handle time, Window window, uint64_t now) {
  RefuseSystemClock(window);
  if (!window.counts_from_1970())
    return nb::cast<uint64_t>(nb::module_::import_("wormhash._inputs").attr("ticks")(time));
  uint64_t reading = Window::kNoTime;
  TimeParser parser(window);
  ReadKey(time, [&](const Piece& piece) {
    reading = Take(parser.Parse(piece.values))[0];
    if (MayBeReadingOfClock(piece.values, reading, now)) {
      throw nb::value_error(
          "the number is close to the filter's `now`, which counts milliseconds, but its size says "
          "that it counts another unit; give a datetime");
    }
  });
  if (reading == Window::kNoTime) throw nb::value_error("the time is missing");
  return reading;
}

std::vector<uint64_t> TimesOf(nb::handle times, Window window, Advisor& advisor) {
  RefuseSystemClock(window);
  std::vector<uint64_t> all;
  all.reserve(
      nb::cast<size_t>(nb::module_::import_("wormhash._inputs").attr("rows_of")(times, "times")));
  TimeParser parser(window);
  ReadKeys(times, [&](const Piece& piece) {
    CheckSignals();
    const auto parse = [&] {
      const absl::StatusOr<absl::Span<const uint64_t>> some = parser.Parse(piece.values);
      if (absl::IsInvalidArgument(some.status())) {
        Check(absl::InvalidArgumentError(
            absl::StrCat("row ", all.size() + parser.bad_row(), ": ", some.status().message())));
      }
      Check(some.status());
      all.insert(all.end(), some->begin(), some->end());
    };
    piece.values.rows() < kFewKeys ? parse() : WithoutGil(parse);
  });
  advisor.Tell(parser.doubt());
  return all;
}

}  // namespace wormhash::python
