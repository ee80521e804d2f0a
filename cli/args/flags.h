// Declares a command's arguments. CLI11 does the parsing, behind this so that
// only one file pays for compiling it.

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

// Reads 1000000, 1e6, 2.5e6, 1_000_000, 0xf4240 or 1M.
absl::StatusOr<uint64_t> ParseCount(const std::string& text);
// The same without a suffix, or 8MB or 8MiB.
absl::StatusOr<uint64_t> ParseBytes(const std::string& text);
// Reads 90s, 10min, 1.5h or 7d, and returns milliseconds. It refuses 0.
absl::StatusOr<uint64_t> ParseDuration(const std::string& text);
// Reads 0.01, 1e-2 or 1%: above 0 and below 1.
absl::StatusOr<double> ParseFraction(const std::string& text);

// A name without dashes is positional. Each target holds its default, and must
// outlive the parse.
class Flags {
 public:
  explicit Flags(CLI::App& app) : app_(app) {}

  void Required(const char* name, const std::string& help, std::string& target);
  void Text(const char* name, const std::string& help, std::string& target);
  void Text(const char* name, const std::string& help, std::optional<std::string>& target);
  // May be given many times, and takes each value whole.
  void Repeated(const char* name, const std::string& help, std::vector<std::string>& target);
  void Bytes(const char* name, const std::string& help, std::optional<uint64_t>& target);
  void Duration(const char* name, const std::string& help, std::optional<uint64_t>& milliseconds);
  // A value that is not among the choices is refused, unless is_also_valid(value).
  void Choice(const char* name, const std::string& help, const std::vector<std::string>& choices,
              std::string& target, bool (*is_also_valid)(const std::string&) = nullptr);
  // A flag takes values apart by commas; a positional takes all that are left.
  void List(const char* name, const std::string& help, std::vector<std::string>& target);
  void Switch(const char* name, const std::string& help, bool& target);

  // A number above 0 and below 1.
  void Fraction(const char* name, const std::string& help, std::optional<double>& target);

  template <typename Integer>
  void Count(const char* name, const std::string& help, uint64_t least, uint64_t most,
             Integer& target) {
    AddCount(name, help, least, most, std::to_string(target),
             [&target](uint64_t count) { target = static_cast<Integer>(count); });
  }
  // The error for a value that is no number goes on with `if_no_number`, if that is given.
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
