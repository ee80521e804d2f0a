// Prints a command's results as an aligned table, CSV or JSON.

#ifndef WORMHASH_CLI_OUTPUT_REPORT_H_
#define WORMHASH_CLI_OUTPUT_REPORT_H_

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "wormhash/cli/args/flags.h"

namespace wormhash::cli {

// A rate. The table format prints it in scientific notation.
struct Rate {
  double value;
};

// std::monostate is a missing value, which JSON prints as null.
using Value = std::variant<std::monostate, uint64_t, int, double, Rate, bool, std::string,
                           std::vector<double>>;

struct Field {
  std::string name;
  Value value;
  bool in_table = true;  // If false, only the CSV and JSON formats show the field.
};
using Record = std::vector<Field>;

struct Report {
  Record fields;
  // The JSON name of `rows`, which all have the same fields. If there are rows, CSV omits `fields`.
  std::string rows_name = {};
  std::vector<Record> rows = {};
  std::string footer = {};  // Text printed below the table. CSV and JSON omit it.
};

// Declares the --format flag, and sets `format` to its default, "table".
void DeclareFormat(Flags& flags, std::string& format);

absl::Status Print(const Report& report, const std::string& format);

std::string Hex(uint64_t word);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_REPORT_H_
