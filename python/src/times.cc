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

}  // namespace

uint64_t TimeOf(nb::handle time, Window window, uint64_t now) {
  RefuseSystemClock(window);
  if (!window.counts_from_1970())
    return nb::cast<uint64_t>(nb::module_::import_("wormhash._inputs").attr("ticks")(time));
  uint64_t reading = Window::kNoTime;
  TimeParser parser(window);
  ReadKey(time, [&](const Piece& piece) {
    // A number is read as milliseconds only if it is large. A small clock's own reading would be
    // taken for seconds, and would expire every key.
    const bool is_number = (piece.sort & (kIntegers | kFloats)) != 0;
    if (is_number && Take(parser.Parse(KeyColumn::Of(absl::MakeConstSpan(&now, 1))))[0] != now) {
      throw nb::value_error(
          "the filter's clock is so near 1970 that a number's unit is unclear; give a datetime");
    }
    reading = Take(parser.Parse(piece.values))[0];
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
