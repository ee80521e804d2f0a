// Detects a second header among the rows of a table, as left by concatenating two files. If that
// header has the key column in a different position, the keys below it come from the wrong cells.

#ifndef WORMHASH_CLI_INPUT_LATER_HEADER_H_
#define WORMHASH_CLI_INPUT_LATER_HEADER_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "wormhash/cli/input/csv.h"
#include "wormhash/cli/input/table_header.h"

namespace wormhash::cli {

// A row counts as a header if one of its cells is the key column's name and one of these holds:
// most of its cells are names from the first header; or the row looks unlike the data rows, and the
// next row has a plausible key in the cell below that name.
class LaterHeaderWatch {
 public:
  // `first` must outlive this object.
  LaterHeaderWatch(const FoundHeader& first, const Dialect& dialect);

  // Call this with each buffer of text before its rows are examined. Searching the whole buffer for
  // delimiters once is much faster than searching each row.
  void StartText(std::string_view text) { text_has_delimiter_ = HasDelimiter(text); }

  // A quick pre-check. If it returns false, as for most rows, the caller can skip See() for `row`.
  bool Concerns(const CsvRecord& row) const {
    if (rows_sampled_ < kMostRowsAbove || suspect_) return true;
    if (row.cells.size() == 1) return text_has_delimiter_ && HasDelimiter(row.text);
    for (const CsvCell& cell : row.cells) {
      if (cell.text.size() >= name_.size() &&
          may_start_name_[static_cast<uint8_t>(cell.text.front())] &&
          may_end_name_[static_cast<uint8_t>(cell.text.back())] && HoldsName(cell))
        return true;
    }
    return false;
  }

  // Returns whether `row` has exactly the first header's names, however they are quoted. Always
  // returns false for a one-column table, where the column's name could also be a real key.
  bool RepeatsFirstHeader(const CsvRecord& row) const;

  // Examines the next row. Returns a warning if this row or the previous one looks like a header,
  // and otherwise an empty string. Each kind of warning is returned only once.
  std::string See(const CsvRecord& row, uint64_t line);

  // Stops suspecting the last row of being a header, so that See() will not warn about that row.
  void DropSuspect() { suspect_.reset(); }

 private:
  // A row that may be a header. Confirms() decides by looking at the row after it.
  struct Suspect {
    uint64_t line;
    char delimiter;
    size_t cells;
    size_t column;  // The index of the cell that holds the key column's name.
    bool evidence_is_weak;
  };

  static bool HasDelimiter(std::string_view text);
  bool HoldsName(const CsvCell& cell) const;
  std::optional<size_t> PlaceOfName(const CsvRecord& row) const;
  size_t SharedNames(const CsvRecord& row) const;
  bool IsUnlikeSample(const CsvRecord& row, size_t column) const;
  bool MayBeNames(const CsvRecord& row, int kinds) const;
  bool Confirms(const Suspect& suspect, const CsvRecord& row) const;
  void Sample(const CsvRecord& row);
  std::string SeeNamed(const CsvRecord& row, uint64_t line, size_t column);
  std::string SeeOneCell(const CsvRecord& row, uint64_t line);
  std::string WarnOfOtherLayout(uint64_t line, char delimiter);

  const FoundHeader& first_;
  const Dialect dialect_;
  const std::string& name_;  // The key column's name, which is never empty.
  // For each byte value, whether a cell that matches `name_` can start with it, or end with it.
  const std::array<bool, 256> may_start_name_;
  const std::array<bool, 256> may_end_name_;
  bool text_has_delimiter_ = true;
  int kinds_of_names_ = 0;  // A mask of the cell kinds (word, code, number) in the header.
  std::vector<int> kinds_of_values_;  // For each column, the cell kinds in the sampled rows.
  size_t fewest_cells_ = SIZE_MAX;    // The fewest cells in any row sampled below the header.
  size_t rows_sampled_ = 0;
  std::optional<Suspect> suspect_;
  bool warned_of_layout_ = false;
  bool warned_of_extra_key_ = false;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_LATER_HEADER_H_
