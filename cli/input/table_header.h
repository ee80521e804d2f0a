// Finds the header of a table as spreadsheets save them: after a `sep=` line, a
// title or empty rows, and with commas, semicolons or tabs.

#ifndef WORMHASH_CLI_INPUT_TABLE_HEADER_H_
#define WORMHASH_CLI_INPUT_TABLE_HEADER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "cli/input/splitter.h"

namespace wormhash::cli {

struct FoundHeader {
  TableHeader header;  // Its delimiter is '\n' for one column that shows none.
  size_t column;
  size_t length;  // Of the text up to the header's end.
  uint64_t lines;
};

// Empty if more text is needed. An error lists the columns that there are.
absl::StatusOr<std::optional<FoundHeader>> FindHeader(std::string_view text, bool ended,
                                                      const std::string& column,
                                                      std::optional<char> delimiter);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_TABLE_HEADER_H_
