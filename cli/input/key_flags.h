// Decides how input text is parsed into keys. The rules come from the flags --type, --trim and
// --ignore-case, or from the same settings (a KeyForm) saved in an existing filter.

#ifndef WORMHASH_CLI_INPUT_KEY_FLAGS_H_
#define WORMHASH_CLI_INPUT_KEY_FLAGS_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "wormhash/cli/args/flags.h"
#include "wormhash/filter_options.h"
#include "wormhash/filter_type.h"
#include "wormhash/key_form.h"

namespace wormhash::cli {

class KeyFlags {
 public:
  // Declare() declares --type, --trim and --ignore-case. DeclareType() declares only --type.
  void Declare(Flags& flags);
  void DeclareType(Flags& flags, const char* help);

  // Returns Parquet's hasher for a column of type --type, or nullopt if that flag names none.
  std::optional<AnyHasher> ParquetColumn() const;

  // Returns FilterOptions with the values of these flags, and defaults for everything else.
  FilterOptions Options() const;

  // Returns how to parse keys for an existing filter. Fails, unless --force was given, if the flags
  // contradict the form that the filter records, since that would cause false negatives.
  absl::StatusOr<KeyForm> FormFor(const FilterType& filter) const;

  // Like FormFor(), for keys that will be added to the filter at `path`. Warns if the file does not
  // record the --type, because later queries must then give the same flag.
  absl::StatusOr<KeyForm> FormForAdding(const std::string& path, const FilterType& filter) const;

 private:
  std::string type_;
  bool trim_ = false;
  bool ignore_case_ = false;
};

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_INPUT_KEY_FLAGS_H_
