// Lays out the records that a command selects: lines, or a table under its header.

#ifndef WORMHASH_CLI_OUTPUT_RECORD_PRINTER_H_
#define WORMHASH_CLI_OUTPUT_RECORD_PRINTER_H_

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "wormhash/cli/input/splitter.h"

namespace wormhash::cli {

class RecordPrinter {
 public:
  // With a `label_name`, each record gets a label or a count in front. In a table, that is a first
  // column of this name.
  explicit RecordPrinter(bool nul_separated, std::string label_name = "")
      : ending_(nul_separated ? '\0' : '\n'), label_name_(std::move(label_name)) {}

  // Starts the text anew, with the header if this is the first batch that has one.
  // Fails if an input's columns are not those of the one before.
  absl::Status Start(const KeyBatch& batch);

  // Adds each record whose answer is `wanted`.
  void AddEach(const KeyBatch& batch, const bool* answers, bool wanted);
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
