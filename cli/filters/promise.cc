#include "wormhash/cli/filters/promise.h"

#include <optional>

#include "absl/strings/str_cat.h"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {

void WarnIfOverfilled(const std::string& path, PromiseWatch& watch, bool rate_was_given) {
  const std::optional<Overfill> overfill = watch.Check();
  if (!overfill) return;
  if (overfill->is_crowded) return Warn(path + " " + overfill->ToString());
  const bool was_inferred = !rate_was_given && !overfill->is_ceiling;
  Warn(absl::StrCat(path, " ", overfill->ToString(),
                    was_inferred ? " (inferred from its shape; --fp sets another)" : "",
                    "; rebuild it with a larger ",
                    overfill->is_ceiling ? "--ceiling" : "--capacity"));
}

}  // namespace wormhash::cli
