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
#include "wormhash/cli/input/splitter.h"

namespace wormhash::cli {

struct FoundHeader {
  TableHeader header;  // Its delimiter is '\n' for one column that shows none.
  size_t column;
  size_t length;  // Of the text up to the header's end.
  uint64_t lines;
  bool was_chosen = false;  // The user has named this line by skipping those above it.
  std::string doubt{};      // Why another line may be the header, if one may.
  // The delimiter within the name of the only column, if that name may be meant as a list of names.
  std::optional<char> list_delimiter = std::nullopt;
};

// What a header is looked for by.
struct HeaderQuery {
  std::string column;
  std::optional<char> delimiter;
  Dialect dialect;
};

inline constexpr char kTryNoQuotes[] = "; if a quote is an ordinary character, give --no-quotes";

inline constexpr char kColumnIsNoList[] = "--column takes one name, not a list";

// Names are compared without the white space around them, and in any letter case.
std::u32string FoldedName(std::string_view name);
// Compares the folded names, and stops at the first letter that differs.
bool IsSameName(std::string_view a, std::string_view b);

// A header is looked for in this many rows, and doubted for as many after it.
inline constexpr size_t kMostRowsAbove = 50;

// Returns nothing if more text is needed. An error lists the columns that there are.
absl::StatusOr<std::optional<FoundHeader>> FindHeader(std::string_view text, bool ended,
                                                      const HeaderQuery& query);

// Returns whether a record that was read as data could be the real header, so that its keys would
// be other ones. `follows_a_gap` says that it comes right after the header or an empty row.
bool CouldBeHeader(std::string_view record, bool follows_a_gap, const FoundHeader& found,
                   const HeaderQuery& query);

// Returns the doubt about a header on line `chosen`, where line `other` could be the header.
std::string DoubtAboutHeader(uint64_t chosen, uint64_t other);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_TABLE_HEADER_H_
