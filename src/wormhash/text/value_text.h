// Reads dates, timestamps and decimals from text. The text must have no white space around it.

#ifndef WORMHASH_TEXT_VALUE_TEXT_H_
#define WORMHASH_TEXT_VALUE_TEXT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "wormhash/decimal.h"

namespace wormhash::internal {

// Returns the days since 1970 of an ISO 8601 date, which is 2026-03-01 or 20260301.
std::optional<int32_t> ReadDate(std::string_view text);

struct UnixTime {
  int64_t seconds;
  uint32_t nanoseconds;
};

// Reads an ISO 8601 date, then optionally "T" or a space and a time of day, and then optionally a
// zone. A missing time is midnight, and a missing zone is UTC. Digits past the nanosecond are
// dropped.
std::optional<UnixTime> ReadTimestamp(std::string_view text);
// Reads a time in the Common Log Format of web servers, such as "[01/Mar/2026:09:00:00 +0100]". The
// brackets may be left out.
std::optional<UnixTime> ReadLogTimestamp(std::string_view text);

// Reads a number such as -12.50 or 1.25E+3. Its significant digits must fit in 128 bits.
std::optional<Decimal> ReadDecimal(std::string_view text);

// Each of these says why the function above refused `text`, as in "not a date (...)".
std::string WhyNoDate(std::string_view text);
std::string WhyNoTimestamp(std::string_view text);
std::string WhyNoDecimal(std::string_view text);

}  // namespace wormhash::internal

#endif  // WORMHASH_TEXT_VALUE_TEXT_H_
