// The warning for keys that a filter holds in another spelling.

#ifndef WORMHASH_CLI_FILTERS_SPELLING_H_
#define WORMHASH_CLI_FILTERS_SPELLING_H_

#include <optional>
#include <string>

#include "wormhash/cli/output/output.h"
#include "wormhash/spelling.h"

namespace wormhash::cli {

// Shows the keys to the watch of the filter called `name`, before they are inserted or erased.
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
