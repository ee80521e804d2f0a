// Notices a second header among the rows of a table, as `cat` leaves between two files. If that
// header has the key's column in another place, the keys below it are read from the wrong cells.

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

// A row is taken for a header if it has the key column's name, and either most of its cells are
// names of the first header, or it is unlike the data and the next row has a likely key below that
// name. One cell that happens to hold the name is not enough.
class LaterHeaderWatch {
 public:
  // `first` must outlive the watch.
  LaterHeaderWatch(const FoundHeader& first, const Dialect& dialect);

  // Takes the text that the next rows are parsed from. One search of it is much faster than a
  // search of each row.
  void StartText(std::string_view text) { text_has_delimiter_ = HasDelimiter(text); }

  // Returns false for most rows, which then need no other call.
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

  // Returns whether the row has exactly the first header's names, however they are quoted. A table
  // of one column has no such rows, since any text may be one of its keys.
  bool RepeatsFirstHeader(const CsvRecord& row) const;

  // Takes the rows in order. Returns a warning if this row or the one before it is a header, and
  // otherwise an empty string. Each kind of warning is given once.
  std::string See(const CsvRecord& row, uint64_t line);

  // Keeps the next row from raising a warning about the row that was seen last.
  void DropSuspect() { suspect_.reset(); }

 private:
  // A row that is a header if the next row fits it.
  struct Suspect {
    uint64_t line;
    char delimiter;
    size_t cells;
    size_t column;  // The cell that has the name.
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
  const std::string& name_;  // Of the key's column. It is never empty.
  // The bytes with which a cell that holds the name may start, and end.
  const std::array<bool, 256> may_start_name_;
  const std::array<bool, 256> may_end_name_;
  bool text_has_delimiter_ = true;
  int kinds_of_names_ = 0;            // The kinds of text in the first header, a bit for each.
  std::vector<int> kinds_of_values_;  // The same for each column of the first rows.
  size_t fewest_cells_ = SIZE_MAX;    // In any of the first rows.
  size_t rows_sampled_ = 0;
  std::optional<Suspect> suspect_;
  bool warned_of_layout_ = false;
  bool warned_of_extra_key_ = false;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_LATER_HEADER_H_
