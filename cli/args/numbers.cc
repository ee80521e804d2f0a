#include "absl/strings/numbers.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "absl/numeric/int128.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "wormhash/cli/args/flags.h"

namespace wormhash::cli {

namespace {

// Parses `text` and multiplies the number by 10^`exponent`, unless it is hexadecimal. Returns
// nullopt if the result is not a whole number below 2^64.
std::optional<uint64_t> ParseWhole(const std::string& text, int exponent) {
  std::string digits = absl::AsciiStrToLower(absl::StrReplaceAll(text, {{"_", ""}}));
  uint64_t count = 0;
  if (absl::StartsWith(digits, "0x")) {
    if (!absl::SimpleHexAtoi(digits, &count)) return std::nullopt;
    return count;
  }
  // Scales by adding or removing zero digits, because a double would round a large count.
  if (const size_t e = digits.find('e'); e != std::string::npos) {
    int written = 0;
    if (!absl::SimpleAtoi(digits.substr(e + 1), &written) || written < -99 || written > 99)
      return std::nullopt;
    exponent += written;
    digits.erase(e);
  }
  if (const size_t point = digits.find('.'); point != std::string::npos) {
    exponent -= static_cast<int>(digits.size() - point - 1);
    digits.erase(point, 1);
  }
  for (; exponent < 0 && absl::EndsWith(digits, "0"); ++exponent) digits.pop_back();
  if (exponent < 0 || digits.empty() ||
      !std::all_of(digits.begin(), digits.end(), absl::ascii_isdigit))
    return std::nullopt;
  if (!absl::SimpleAtoi(digits + std::string(static_cast<size_t>(exponent), '0'), &count))
    return std::nullopt;
  return count;
}

// Splits text such as "8MiB" into the number and the unit that follows it.
struct Spelling {
  explicit Spelling(const std::string& text) {
    const bool is_hex = absl::StartsWithIgnoreCase(text, "0x");
    const size_t end = is_hex ? text.size() : text.find_last_of("0123456789") + 1;
    number = text.substr(0, end);
    unit = std::string(absl::StripLeadingAsciiWhitespace(text.substr(end)));
    const size_t found =
        unit.empty()
            ? std::string::npos
            : std::string("kmgt").find(absl::ascii_tolower(static_cast<unsigned char>(unit[0])));
    power = found == std::string::npos ? 0 : static_cast<int>(found) + 1;
  }

  std::string number;
  std::string unit;
  int power;  // The power of 1000 that the unit's first letter means: 1 for k, 2 for M, and so on.
};

}  // namespace

absl::StatusOr<uint64_t> ParseCount(const std::string& text) {
  const Spelling spelt(text);
  const std::optional<uint64_t> count = ParseWhole(spelt.number, 3 * spelt.power);
  if (count && spelt.unit.size() == (spelt.power > 0 ? 1 : 0)) return *count;
  return absl::InvalidArgumentError(
      "'" + text +
      "' is not a whole number below 2^64, such as 1000000, 1e6, 1_000_000, 1000k, 1M or 0.001G");
}

absl::StatusOr<uint64_t> ParseBytes(const std::string& text) {
  const Spelling spelt(text);
  const std::string rest = spelt.unit.substr(spelt.power > 0 ? 1 : 0);
  // "Mb" is rejected because it may mean bits, and a bare "M" because it may mean 10^6 or 2^20.
  // All-lowercase "mb" is accepted as MB.
  const bool is_lower = spelt.unit == absl::AsciiStrToLower(spelt.unit);
  if (spelt.unit.empty() || rest == "B" || (rest == "b" && is_lower && spelt.power > 0)) {
    if (const auto bytes = ParseWhole(spelt.number, 3 * spelt.power)) return *bytes;
  } else if (spelt.power > 0 && (rest == "iB" || (rest == "ib" && is_lower))) {
    const std::optional<uint64_t> thousandths = ParseWhole(spelt.number, 3);
    const absl::uint128 bytes =
        (absl::uint128(thousandths.value_or(0)) << (10 * spelt.power)) / 1000;
    if (thousandths && absl::Uint128High64(bytes) == 0) return absl::Uint128Low64(bytes);
  }
  return absl::InvalidArgumentError("'" + text +
                                    "' is ambiguous, or not a whole number of bytes; write "
                                    "8000000, 8e6 or 8MB, or 8MiB for 8 * 2^20");
}

absl::StatusOr<uint64_t> ParseDuration(const std::string& text) {
  // The limit is 100 years in milliseconds. A longer duration would overflow the system's clocks.
  constexpr uint64_t kLongest = uint64_t{100} * 366 * 86400 * 1000;
  constexpr std::pair<const char*, uint64_t> kSecondsIn[] = {
      {"s", 1}, {"min", 60}, {"h", 3600}, {"d", 86400}};
  const Spelling spelt(text);
  const std::optional<uint64_t> thousandths = ParseWhole(spelt.number, 3);
  if (thousandths == 0U) return absl::InvalidArgumentError("the time must be above 0");
  for (const auto& [unit, seconds] : kSecondsIn) {
    if (spelt.unit != unit || !thousandths) continue;
    if (*thousandths <= kLongest / seconds) return *thousandths * seconds;
    return absl::InvalidArgumentError("the time must be at most 100 years");
  }
  return absl::InvalidArgumentError(
      "'" + text + "' is not a number with one of the units s, min, h and d, such as 90s or 1.5h");
}

absl::StatusOr<double> ParseFraction(const std::string& text) {
  absl::string_view number = text;
  const bool per_cent = absl::ConsumeSuffix(&number, "%");
  // Parses "0.7%" as "0.7e-2", which is exactly 0.007. Dividing by 100 could round differently.
  const bool shifts = per_cent && number.find_first_of("eE") == absl::string_view::npos;
  double value = 0;
  if (absl::SimpleAtod(absl::StrCat(absl::StripAsciiWhitespace(number), shifts ? "e-2" : ""),
                       &value)) {
    if (per_cent && !shifts) value /= 100;
    if (value > 0 && value < 1) return value;
  }
  return absl::InvalidArgumentError(
      "must be a number above 0 and below 1, such as 0.01, 1e-2 or 1%, not '" + text + "'");
}

absl::StatusOr<double> ParsePositive(const std::string& text) {
  double value = 0;
  if (absl::SimpleAtod(text, &value) && value > 0 && std::isfinite(value)) return value;
  return absl::InvalidArgumentError("must be a number above 0, such as 10 or 9.6, not '" + text +
                                    "'");
}

}  // namespace wormhash::cli
