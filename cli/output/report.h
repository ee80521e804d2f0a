// Results as an aligned table, CSV or JSON.

#ifndef WORMHASH_CLI_OUTPUT_REPORT_H_
#define WORMHASH_CLI_OUTPUT_REPORT_H_

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "wormhash/cli/args/flags.h"

namespace wormhash::cli {

// A rate, which tables show with an exponent.
struct Rate {
  double value;
};

// The empty alternative is JSON's null.
using Value = std::variant<std::monostate, uint64_t, int, double, Rate, bool, std::string,
                           std::vector<double>>;

struct Field {
  std::string name;
  Value value;
  bool in_table = true;  // CSV and JSON have every field.
};
using Record = std::vector<Field>;

struct Report {
  Record fields;
  // The rows all have the same fields. CSV has the rows alone, if there are any.
  std::string rows_name = {};
  std::vector<Record> rows = {};
  std::string footer = {};  // Tables only.
};

// Its value starts as "table".
void DeclareFormat(Flags& flags, std::string& format);

absl::Status Print(const Report& report, const std::string& format);

std::string Hex(uint64_t word);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_REPORT_H_
