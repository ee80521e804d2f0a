// The records of CSV and TSV. The parsers that Debian has go byte by byte through
// callbacks, and do not say where a record starts and ends, which is needed to print it.

#ifndef WORMHASH_CLI_INPUT_CSV_H_
#define WORMHASH_CLI_INPUT_CSV_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "wormhash/cli/input/splitter.h"

namespace wormhash::cli {

struct CsvCell {
  // With each doubled quote single and each line break as LF. `scratch` has room
  // for `text` more, so that what it holds stays where it is.
  std::string_view Value(std::string& scratch) const;
  std::string Value() const;

  std::string_view text;  // Without the quotes around it.
  bool is_escaped;
};

struct CsvRecord {
  enum Result { kWhole, kNeedsMore, kUnclosedQuote, kTextAfterQuote };

  // Parses the first record of `source`. A quote counts only at
  // the start of a cell, after any spaces. The delimiter '\n' makes a record one cell.
  Result Parse(std::string_view source, char delimiter, const Dialect& dialect, bool ended);

  size_t FilledCells() const;

  std::vector<CsvCell> cells;
  std::string_view text;  // Without its ending.
  size_t length = 0;      // With it.
  uint64_t lines = 0;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_CSV_H_
