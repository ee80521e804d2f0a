// Lays out the records that a command selects: lines, or a table under its header.

#ifndef WORMHASH_CLI_OUTPUT_RECORD_PRINTER_H_
#define WORMHASH_CLI_OUTPUT_RECORD_PRINTER_H_

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "cli/input/splitter.h"

namespace wormhash::cli {

class RecordPrinter {
 public:
  // With `label_name`, each record gets a label in front: before a tab, or in a
  // first column of that name.
  explicit RecordPrinter(bool nul_separated, std::optional<std::string> label_name = std::nullopt)
      : ending_(nul_separated ? '\0' : '\n'), label_name_(std::move(label_name)) {}

  // Starts the text anew, with the header if this is the first batch that has one.
  // Fails if an input's columns are not those of the one before.
  absl::Status Start(const KeyBatch& batch);

  // Adds each record whose answer is `wanted`.
  void AddEach(const KeyBatch& batch, const bool* answers, bool wanted);
  void AddLabelled(const std::string& label, std::string_view record);

  std::string_view text() const { return text_; }

 private:
  const char ending_;
  const std::optional<std::string> label_name_;
  std::optional<TableHeader> header_;
  std::vector<std::string_view> picked_;
  std::string text_;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_OUTPUT_RECORD_PRINTER_H_
