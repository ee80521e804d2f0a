// Formats the input records that a command prints: plain lines, or table rows under their header.

#ifndef WORMHASH_CLI_OUTPUT_RECORD_PRINTER_H_
#define WORMHASH_CLI_OUTPUT_RECORD_PRINTER_H_

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "wormhash/cli/input/key_batch.h"

namespace wormhash::cli {

class RecordPrinter {
 public:
  // If `label_name` is not empty, each record is prefixed with a label or a count. In a table, the
  // prefix is a new first column named `label_name`.
  explicit RecordPrinter(bool nul_separated, std::string label_name = "")
      : ending_(nul_separated ? '\0' : '\n'), label_name_(std::move(label_name)) {}

  // Clears text() for a new batch, and adds the table's header if it has not been printed yet.
  // Fails if the batch's columns or delimiter differ from those of the previous input.
  absl::Status Start(const KeyBatch& batch);

  // Appends each record of `batch` whose entry in `picks` is true.
  void AddEach(const KeyBatch& batch, const bool* picks);
  void AddLabelled(const std::string& label, std::string_view record);

  void AddCounted(uint64_t count, std::string_view record);

  std::string_view text() const { return text_; }

 private:
  char DelimiterAfterLabel() const;

  const char ending_;
  const std::string label_name_;
  std::optional<TableHeader> header_;
  std::vector<std::string_view> picked_;
  std::string text_;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_RECORD_PRINTER_H_
