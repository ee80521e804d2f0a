// The one place that turns input files into keys.

#ifndef WORMHASH_CLI_INPUT_KEY_READER_H_
#define WORMHASH_CLI_INPUT_KEY_READER_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "wormhash/cli/args/flags.h"
#include "wormhash/cli/input/splitter.h"

namespace wormhash::cli {

struct KeyInput {
  // Declares the INPUT arguments, and the flags that say how to find the keys in those files.
  void Declare(Flags& flags,
               const char* input_help =
                   "Files of keys, one a line, compressed or not; - or none for standard input");
  // Returns whether any of those flags was given.
  bool HasFlags() const {
    return nul_separated || !encoding.empty() || !fields.empty() || delimiter || !columns.empty() ||
           skip || no_quotes || lf_only;
  }
  // DeclareForFilters() calls Declare(), and adds the flags for JSON, dirty lines and keys of
  // several parts. DeclareTime() declares --time, and DeclareEachField() declares --each-field,
  // which only a command that prints no lines can take.
  void DeclareForFilters(Flags& flags);
  void DeclareTime(Flags& flags);
  void DeclareEachField(Flags& flags);
  void DeclareEncoding(Flags& flags);
  std::vector<std::string> Paths() const;
  bool MayHaveParts() const {
    if (each_field) return false;
    return all_columns || columns.size() > 1 || json.size() > 1 || EndsInOpenRange() ||
           FieldList::Parse(fields).value_or(FieldList()).numbers.size() > 1;
  }
  // Returns whether lines may have keys of any number of parts, as with `--blanks --field 5-`.
  bool HasAnyNumberOfParts() const { return blanks && EndsInOpenRange() && !each_field; }
  bool EndsInOpenRange() const {
    return FieldList::Parse(fields).value_or(FieldList()).all_from.has_value();
  }
  // Fails if an input is also standard output, since the command would read back its own output.
  absl::Status RefuseOwnOutput() const;

  std::vector<std::string> paths;  // If empty, standard input is read.
  bool nul_separated = false;
  std::string encoding;
  std::vector<std::string> fields;  // The values of --field, each of which may be a list.
  std::optional<std::string> delimiter;
  std::vector<std::string> columns;

  std::optional<uint64_t> skip;
  bool no_quotes = false;
  bool lf_only = false;
  bool blank_is_no_key = false;  // Treats a key of only white space as an empty key.
  bool mentions_trim = false;    // Whether to suggest --trim if a key has white space around it.

  // Only DeclareForFilters(), DeclareTime() and DeclareEachField() set the members below.
  bool is_for_filters = false;
  bool all_columns = false;
  std::vector<std::string> json;
  decltype(&ReadJson) read_json = nullptr;
  bool blanks = false;
  bool takes_each_field = false;
  bool each_field = false;
  std::optional<std::string> comment;
  std::string bad_lines = "error";
  bool stats = false;
  std::optional<std::string> time;
};

// Reads the inputs and calls `use` with each batch of records, in order, as soon as it arrives. A
// batch is valid only during that call. An error from `use` is returned unchanged, and any other
// error about an input is prefixed with the input's name. At the end, reports the bad lines and
// --stats.
absl::Status ReadKeys(const KeyInput& input, const std::function<absl::Status(KeyBatch&)>& use);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_KEY_READER_H_
