// Parses CSV and TSV records. Debian's CSV libraries are not used, because they work byte by byte
// through callbacks, and do not give a record's original text, which the commands must print.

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
  // Returns the cell's text with each "" unescaped to " and each line break turned into LF. The
  // result may point into `scratch`. Reserve `text.size()` spare bytes there first, because a
  // reallocation would invalidate the results of earlier calls.
  std::string_view Value(std::string& scratch) const;
  std::string Value() const;

  std::string_view text;  // The cell's text, without any enclosing quotes.
  bool is_escaped;
};

struct CsvRecord {
  enum Result { kWhole, kNeedsMore, kUnclosedQuote, kTextAfterQuote };

  // Parses the first record of `source`. `ended` says that no more input follows. A quote opens a
  // quoted cell only at the cell's start, after any spaces. If `delimiter` is '\n', the whole
  // record is one cell.
  Result Parse(std::string_view source, char delimiter, const Dialect& dialect, bool ended);

  size_t FilledCells() const;

  std::vector<CsvCell> cells;
  std::string_view text;  // The record's text, without its line ending.
  size_t length = 0;      // The record's length in bytes, including the line ending.
  uint64_t lines = 0;
  bool is_comment = false;  // Whether the record is only a comment.

 private:
  template <bool HasComments>
  Result ParseCells(std::string_view source, char delimiter, const Dialect& dialect, bool ended);
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_CSV_H_
