// A TimeParser converts the times that come with rows of data to the unit of an expiring filter's
// clock. The wormhash command and the Python package use it, so a time means the same in both.
//
//   const wormhash::Window hour{3600 * 1000, wormhash::Window::kEventMilliseconds};
//   wormhash::TimeParser parser(hour);
//   absl::StatusOr<absl::Span<const uint64_t>> times = parser.Parse(column);

#ifndef WORMHASH_TIME_PARSER_H_
#define WORMHASH_TIME_PARSER_H_

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "wormhash/internal/export.h"
#include "wormhash/key_column.h"
#include "wormhash/window.h"

namespace wormhash {

class TimeParser {
 public:
  explicit TimeParser(Window window)
      : counts_from_1970_(window.counts_from_1970()),
        is_shorter_than_a_day_(window.length < 86'400'000) {}

  // Returns a time for each row of `values`, rounded down. The span is valid until the next call. A
  // row that is null or is not selected gets Window::kNoTime.
  //
  // If the window counts from 1970, a value may be a timestamp, a date, ISO 8601 text, a web
  // server's "[01/Mar/2026:09:00:00 +0100]", or a number or its text. A number counts from 1970
  // too, and its size says in what: seconds below 10^11, then milliseconds below 10^14, then
  // microseconds below 10^17, and then nanoseconds. That is right for every time from March 1973 to
  // the year 5138. For any other window, a value must be a number or its text, and is taken as it
  // is.
  //
  // Returns InvalidArgument for a value that is negative or is no time, and FailedPrecondition for
  // a type of column that cannot hold this window's times.
  WORMHASH_EXPORT absl::StatusOr<absl::Span<const uint64_t>> Parse(const KeyColumn& values)
      WORMHASH_BORROWS;

  // After a call has returned InvalidArgument, returns the row that caused it.
  size_t bad_row() const { return bad_row_; }

  // Returns a warning, with advice, if the first time that this parser read is probably not what
  // the caller meant. Otherwise returns an empty string. The string is never freed.
  std::string_view doubt() const { return doubt_; }

 private:
  bool counts_from_1970_;
  bool is_shorter_than_a_day_;
  std::vector<uint64_t> times_;
  size_t bad_row_ = 0;
  bool has_read_a_time_ = false;
  std::string_view doubt_;
};

}  // namespace wormhash

#endif  // WORMHASH_TIME_PARSER_H_
