// Warns when a filter holds the given keys in another representation, such as 1 instead of "1".

#ifndef WORMHASH_CLI_FILTERS_SPELLING_H_
#define WORMHASH_CLI_FILTERS_SPELLING_H_

#include <optional>
#include <string>

#include "wormhash/cli/output/output.h"
#include "wormhash/spelling.h"

namespace wormhash::cli {

// Passes `keys` to `watch`, and prints a warning if the filter called `name` holds them in another
// representation. Call this before inserting or erasing the keys.
inline void WarnOfSpelling(const std::string& name, SpellingWatch& watch, const KeyColumn& keys) {
  if (!watch.Count(keys)) return;
  if (const std::optional<OtherSpelling> other = watch.Check(keys)) {
    Warn(name + ": " + other->ToString() + "; the file records no type, so " +
         (other->type ? "give --type " + KeyForm::TypeNames()[*other->type]
                      : "build it again with --type int64"));
  }
}

}  // namespace wormhash::cli

#endif  // WORMHASH_CLI_FILTERS_SPELLING_H_
