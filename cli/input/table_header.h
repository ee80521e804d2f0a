// Finds the header row of a table that a spreadsheet saved. The header may follow a `sep=` line, a
// title or empty rows, and its delimiter may be a comma, a semicolon or a tab.

#ifndef WORMHASH_CLI_INPUT_TABLE_HEADER_H_
#define WORMHASH_CLI_INPUT_TABLE_HEADER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "wormhash/cli/input/splitter.h"

namespace wormhash::cli {

struct FoundHeader {
  TableHeader header;  // Its delimiter is '\n' if the table has one column and no known delimiter.
  size_t column;
  size_t length;  // The number of bytes from the start of the text to the end of the header.
  uint64_t lines;
  uint64_t lines_above = 0;  // The value of --skip that selects this header.
  bool was_chosen = false;   // Whether the user selected this line as the header with --skip.
  std::string doubt{};       // A warning that another line may be the header, or empty.
  // For a one-column table, the delimiter found inside the column's name, as in "id,email", if any.
  std::optional<char> list_delimiter = std::nullopt;
};

// The inputs to a header search: the key column's name, and the user's options for parsing.
struct HeaderQuery {
  std::string column;
  std::optional<char> delimiter;
  Dialect dialect;
  bool takes_any_column = false;  // If it is true, `column` is ignored.
};

inline constexpr char kTryNoQuotes[] = "; if a quote is an ordinary character, give --no-quotes";

inline constexpr char kColumnIsNoList[] =
    "--column takes one name, not a list; give it once for each column";

// Returns `name` in lower case and without surrounding white space, for comparing column names.
std::u32string FoldedName(std::string_view name);
// Returns FoldedName(a) == FoldedName(b), but stops at the first character that differs.
bool IsSameName(std::string_view a, std::string_view b);

// The number of rows that are searched for the header. After a header is found, the same number of
// rows below it are checked, in case one of them is the real header.
inline constexpr size_t kMostRowsAbove = 50;

// Finds the header in `text`, or returns nullopt if more text is needed. If no row has the wanted
// column, the error lists the columns that were found.
absl::StatusOr<std::optional<FoundHeader>> FindHeader(std::string_view text, bool ended,
                                                      HeaderQuery query);

// Returns the index of the one column that is called `name`.
absl::StatusOr<size_t> FindColumn(const FoundHeader& found, const std::string& name);

// Returns whether the data row `record` could be the real header, and would give other keys than
// `found` does. `follows_a_gap` is true if `record` is just below the header or an empty row.
bool CouldBeHeader(std::string_view record, bool follows_a_gap, const FoundHeader& found,
                   const HeaderQuery& query);

// Returns a warning that line `chosen` was used as the header, although line `other` could be it.
std::string DoubtAboutHeader(uint64_t chosen, uint64_t other);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_TABLE_HEADER_H_
