// Declares a command's arguments, which the CLI11 library parses. CLI11 is slow to compile, so only
// parser.cc includes it.

#ifndef WORMHASH_CLI_ARGS_FLAGS_H_
#define WORMHASH_CLI_ARGS_FLAGS_H_

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace wormhash::cli {

inline constexpr uint64_t kAnyCount = std::numeric_limits<uint64_t>::max();

// Parses a count such as 1000000, 1e6, 2.5e6, 1_000_000, 0xf4240 or 1M.
absl::StatusOr<uint64_t> ParseCount(const std::string& text);
// Parses a size in bytes, such as 8000000, 8e6, 8MB or 8MiB.
absl::StatusOr<uint64_t> ParseBytes(const std::string& text);
// Parses a duration such as 90s, 10min, 1.5h or 7d, and returns milliseconds. Rejects 0.
absl::StatusOr<uint64_t> ParseDuration(const std::string& text);
// Parses a fraction such as 0.01, 1e-2 or 1%, which must be above 0 and below 1.
absl::StatusOr<double> ParseFraction(const std::string& text);
// Parses a finite number above 0, such as 10 or 9.6.
absl::StatusOr<double> ParsePositive(const std::string& text);

// Each method declares one argument, which is positional if its `name` has no leading dash. The
// parsed value is stored in `target`, which holds the default beforehand and must outlive parsing.
class Flags {
 public:
  explicit Flags(CLI::App& app) : app_(app) {}

  void Required(const char* name, const std::string& help, std::string& target);
  void Text(const char* name, const std::string& help, std::string& target);
  void Text(const char* name, const std::string& help, std::optional<std::string>& target);
  // Declares a flag that may be given many times. Its values are not split at commas.
  void Repeated(const char* name, const std::string& help, std::vector<std::string>& target);
  void Bytes(const char* name, const std::string& help, std::optional<uint64_t>& target);
  void Duration(const char* name, const std::string& help, std::optional<uint64_t>& milliseconds);
  // Declares a flag whose value must be one of `choices`, or be accepted by `is_also_valid`.
  void Choice(const char* name, const std::string& help, const std::vector<std::string>& choices,
              std::string& target, bool (*is_also_valid)(const std::string&) = nullptr);
  // Declares a list. A flag takes comma-separated values; a positional takes all other operands.
  void List(const char* name, const std::string& help, std::vector<std::string>& target);
  void Switch(const char* name, const std::string& help, bool& target);

  // Declares a flag whose value is a number above 0 and below 1.
  void Fraction(const char* name, const std::string& help, std::optional<double>& target);

  // These three declare a flag that takes a list of numbers, with commas between them.
  void Counts(const char* name, const std::string& help, uint64_t least, uint64_t most,
              std::vector<uint64_t>& target);
  void Fractions(const char* name, const std::string& help, std::vector<double>& target);
  void PositiveNumbers(const char* name, const std::string& help, std::vector<double>& target);

  template <typename Integer>
  void Count(const char* name, const std::string& help, uint64_t least, uint64_t most,
             Integer& target) {
    AddCount(name, help, least, most, std::to_string(target),
             [&target](uint64_t count) { target = static_cast<Integer>(count); });
  }
  // If `if_no_number` is not null, it is the error text for a value that is not a number.
  void Count(const char* name, const std::string& help, uint64_t least, uint64_t most,
             std::optional<uint64_t>& target, const char* if_no_number = nullptr) {
    AddCount(
        name, help, least, most, "", [&target](uint64_t count) { target = count; }, if_no_number);
  }

 private:
  void AddCount(const char* name, const std::string& help, uint64_t least, uint64_t most,
                const std::string& shown_default, const std::function<void(uint64_t)>& set,
                const char* if_no_number = nullptr);

  CLI::App& app_;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_ARGS_FLAGS_H_
