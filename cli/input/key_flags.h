// What the text of a key spells: by the flags, or by what a filter records.

#ifndef WORMHASH_CLI_INPUT_KEY_FLAGS_H_
#define WORMHASH_CLI_INPUT_KEY_FLAGS_H_

#include <functional>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "wormhash/cli/args/flags.h"
#include "wormhash/cli/input/key_reader.h"
#include "wormhash/filter_options.h"
#include "wormhash/filter_type.h"
#include "wormhash/key_form.h"

namespace wormhash::cli {

class KeyFlags {
 public:
  // --type, --trim and --ignore-case; or --type alone.
  void Declare(Flags& flags);
  void DeclareType(Flags& flags, const char* help);

  // The hasher of a Parquet column of the --type; empty without one.
  std::optional<AnyHasher> ParquetColumn() const;

  // Returns the library's options, with only these flags set.
  FilterOptions Options() const;

  // Returns the form in which to read keys for an existing filter. Refuses flags that contradict
  // it, since they would give false negatives.
  absl::StatusOr<KeyForm> FormFor(const FilterType& filter) const;

  // As FormFor(), for keys that go into the filter at `path`. Warns if its file does not record
  // that form.
  absl::StatusOr<KeyForm> FormForAdding(const std::string& path, const FilterType& filter) const;

 private:
  std::string type_;
  bool trim_ = false;
  bool ignore_case_ = false;
};

// An error names the line.
absl::StatusOr<KeyColumn> ParseBatch(KeyParser& parser, const KeyBatch& batch);

// ReadKeys(), with the keys that each batch spells.
absl::Status ReadColumns(KeyInput input, KeyForm form,
                         const std::function<absl::Status(const KeyBatch&, const KeyColumn&)>& use);

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_KEY_FLAGS_H_
