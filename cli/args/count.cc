#include <algorithm>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "cli/args/flags.h"

namespace wormhash::cli {

absl::StatusOr<uint64_t> ParseCount(const std::string& text) {
  const absl::Status bad = absl::InvalidArgumentError(
      "'" + text + "' is not a whole number below 2^64, such as 1000000, 1e6 or 1_000_000");
  std::string digits = absl::AsciiStrToLower(absl::StrReplaceAll(text, {{"_", ""}}));
  uint64_t count = 0;
  if (absl::StartsWith(digits, "0x")) {
    if (!absl::SimpleHexAtoi(digits, &count)) return bad;
    return count;
  }
  // Moves the point in the text, since a double would round a large count.
  int exponent = 0;
  if (const size_t e = digits.find('e'); e != std::string::npos) {
    if (!absl::SimpleAtoi(digits.substr(e + 1), &exponent) || exponent < -99 || exponent > 99)
      return bad;
    digits.erase(e);
  }
  if (const size_t point = digits.find('.'); point != std::string::npos) {
    exponent -= static_cast<int>(digits.size() - point - 1);
    digits.erase(point, 1);
  }
  for (; exponent < 0 && absl::EndsWith(digits, "0"); ++exponent) digits.pop_back();
  if (exponent < 0 || digits.empty() ||
      !std::all_of(digits.begin(), digits.end(), absl::ascii_isdigit))
    return bad;
  if (!absl::SimpleAtoi(digits + std::string(static_cast<size_t>(exponent), '0'), &count))
    return bad;
  return count;
}

}  // namespace wormhash::cli
